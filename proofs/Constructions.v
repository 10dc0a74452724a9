(** Building a set of vectors, with one gate for each member of a list. *)

From Boundcheck Require Export Programs.

Inductive reach n (L : list N) : N -> Prop :=
| reach_free v : free n v -> reach n L v
| reach_sum a b v : reach n L a -> reach n L b -> v = a (+) b -> In v L -> reach n L v.

Definition tidy n L l := program any n l /\ NoDup l /\ forall v, In v l -> In v L /\ ~ free n v.

Lemma reach_tidy n L v : reach n L v ->
  forall l, tidy n L l -> exists l', tidy n L l' /\ incl l l' /\ has n l' v.
Proof.
  induction 1 as [v F|a b v _ A _ B -> I]; intros l T.
  - exists l. split; auto. split; [apply incl_refl|now left].
  - destruct (A l T) as (l1 & T1 & I1 & Ha), (B l1 T1) as (l2 & T2 & I2 & Hb).
    pose proof (incl_tran I1 I2).
    destruct (free_dec n (a (+) b)); [|destruct (in_dec N.eq_dec (a (+) b) l2)].
    + exists l2. unfold has. auto.
    + exists l2. unfold has. auto.
    + exists (a (+) b :: l2). split; auto using incl_tl. destruct T2 as (P & D & Sub).
      split; [|split]; [constructor; eauto using has_more; exact Logic.I|now constructor|].
      intros v [<-|]; auto.
Qed.

Definition buildable n T s := exists l, program any n l /\ has_all n l T /\ length l <= s.
Definition smallest n T s :=
  buildable n T s /\ forall l, program any n l -> has_all n l T -> s <= length l.

(** The members [F] of the list cost nothing. *)
Lemma reached n T L F s : (forall v, In v T -> reach n L v) -> NoDup F ->
  (forall v, In v F -> free n v /\ In v L) -> length L <= s + length F -> buildable n T s.
Proof.
  intros R D Fr Le. assert (exists l, tidy n L l /\ has_all n l T) as (l & (P & Dl & Sub) & H).
  { induction T as [|v T IH]. { exists []. repeat split; auto using NoDup_nil; easy. }
    destruct IH as (l & Ti & H). { intros; apply R; now right. }
    destruct (reach_tidy n L v (R v (in_eq _ _)) l Ti) as (l' & ? & ? & ?).
    exists l'. split; auto. intros u [<-|]; eauto using has_more. }
  exists l. repeat split; auto. enough (length (l ++ F) <= length L) by (rewrite app_length in *; lia).
  apply NoDup_incl_length.
  - apply NoDup_app; auto. intros v V%Sub W%Fr. tauto.
  - intros v [V%Sub|V%Fr]%in_app_iff; tauto.
Qed.

(** From one member of a coset, each step that sets one more bit right gives another. *)
Lemma walk n L (P : N -> Prop) step lo hi u : (forall v, P v -> In v L) -> reach n L u ->
  (forall i, lo <= i < hi -> reach n L (step i) /\ (forall v, P v -> P (v (+) step i)) /\
                             forall j, lo <= j < hi -> bit (step i) j = (i =? j)) ->
  (forall v, P v -> (forall j, lo <= j < hi -> bit v j = bit u j) -> v = u) ->
  forall v, P v -> reach n L v.
Proof.
  intros Sub U St One.
  enough (H : forall k v, P v -> (forall j, lo <= j < hi -> k <= j -> bit v j = bit u j) -> reach n L v).
  { intros v V. apply (H hi); auto. lia. }
  induction k as [|k IH]; intros v V A. { rewrite (One v V); auto with arith. }
  assert (K : (lo <= k < hi -> bit v k = bit u k) \/ lo <= k < hi /\ bit v k = negb (bit u k)).
  { destruct (bit v k), (bit u k); simpl; lia. }
  destruct K as [K|[K B]].
  - apply IH; auto. intros j J ?. destruct (Nat.eq_dec k j) as [<-|]; auto. apply A; lia.
  - destruct (St k K) as (R & Closed & Bits).
    apply reach_sum with (v (+) step k) (step k); auto; [|by_bits]. apply IH; auto.
    intros j J ?. bits. rewrite Bits by auto. cases; [rewrite B|rewrite A by lia]; btauto.
Qed.

(** [B] is [A] and some free vectors. *)
Definition same n A B := incl A B /\ forall v, In v B -> In v A \/ free n v.

Lemma same_refl n A : same n A A.
Proof. split; auto using incl_refl. Qed.

Lemma has_same n l A B : same n A B -> has_all n l A -> has_all n l B.
Proof. intros [_ S] H v [|]%S; auto. now left. Qed.

Theorem minimum_of M B s : same (width M) (vectors M) B -> smallest (width M) B s -> minimum M s.
Proof.
  intros S [(l & P & H & L) Low].
  assert (Ne : needs M s) by (apply needs_by_programs; eauto using has_same).
  destruct (program_circuit any M l P) as (c & C & ?). { intros v V. now apply H, S. }
  split; auto. exists c. split; auto. apply Ne in C. lia.
Qed.
