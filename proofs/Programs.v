(** A circuit seen as the list of its gates' vectors, the last gate first. *)

From Boundcheck Require Export Vectors.

Definition has n l v := free n v \/ In v l.

(** [ok] can forbid some pairs of operands. *)
Inductive program (ok : N -> N -> Prop) n : list N -> Prop :=
| no_gate : program ok n []
| one_more l a b : program ok n l -> has n l a -> has n l b -> ok a b -> program ok n (a (+) b :: l).

Definition any (a b : N) := True.
Definition has_all n l T := forall v, In v T -> has n l v.

Lemma has_more n l l' v : has n l v -> incl l l' -> has n l' v.
Proof. intros [] ?; [left|right]; auto. Qed.

Lemma has_later n l u v : has n l v -> has n (u :: l) v.
Proof. intros []; [left|right; right]; auto. Qed.

Lemma has_newest n l v : has n (v :: l) v.
Proof. right. now left. Qed.

Lemma has_zero n l : has n l 0.
Proof. now left; left. Qed.

Lemma has_input n l j : j < n -> has n l (input j).
Proof. left. auto. Qed.

#[export] Hint Resolve has_later has_newest has_zero has_input no_gate : core.

Lemma run_related {A B} (R : A -> B -> Prop) f g :
  (forall a a' b b', R a a' -> R b b' -> R (f a b) (g a' b')) ->
  forall gs n x y, wired n gs -> (forall j, j < n -> R (x j) (y j)) ->
  forall s, s < n + length gs -> R (run f n gs x s) (run g n gs y s).
Proof.
  intros H. induction gs as [|[a b] gs IH]; simpl; intros n x y W X s S. { apply X. lia. }
  apply IH; try tauto; try lia. intros j J. cases; [apply H|..]; apply X; lia.
Qed.

Definition connected n c := wired n (gates c) /\ forall s, In (Some s) (outputs c) -> s < n + size c.
Definition output_vectors n c := map (read 0%N (run N.lxor n (gates c) input)) (outputs c).

Lemma output_dot n c x o : connected n c -> In o (outputs c) ->
  let v := read 0%N (run N.lxor n (gates c) input) o in
  fits n v /\ dot n x v = read false (run xorb n (gates c) x) o.
Proof.
  intros [W O] I. destruct o as [s|]; simpl; [|split; [easy|apply dot_zero]].
  apply (run_related (fun v b => fits n v /\ dot n x v = b)); auto using dot_input.
  intros ? ? ? ? [? <-] [? <-]. auto using dot_xor.
Qed.

Lemma same_dots n l : forall m, (forall v, In v (l ++ m) -> fits n v) ->
  (forall x, map (dot n x) l = map (dot n x) m) -> l = m.
Proof.
  induction l as [|u l IH]; intros [|v m] F H; auto; try discriminate (H (fun _ => true)). f_equal.
  - apply fits_ext with n; auto using in_elt. { apply F. now left. }
    intros j J. rewrite <- !(dot_bit n) by auto. now injection (H (fun i => i =? j)).
  - apply IH; [|intros x; now injection (H x)].
    intros w W. apply F. simpl. rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma computes_vectors c M :
  computes c M <-> connected (width M) c /\ output_vectors (width M) c = vectors M.
Proof.
  set (n := width M).
  assert (A : forall x, connected n c ->
    map (read false (run xorb n (gates c) x)) (outputs c) = map (dot n x) (output_vectors n c)).
  { intros x C. unfold output_vectors. rewrite map_map. apply map_ext_in. intros o O.
    symmetry. now apply output_dot. }
  assert (B : forall x, map (fun row => sum n (fun j => entry row j && x j)) (rows M) =
                        map (dot n x) (vectors M)).
  { intros x. unfold vectors. rewrite map_map. apply map_ext. intros. apply sum_ext. intros.
    rewrite bit_packed by auto. btauto. }
  split.
  - intros (W & O & H). assert (C : connected n c) by now split. split; auto. apply (same_dots n).
    + intros v [(o & <- & I)%in_map_iff|I]%in_app_iff; [|now apply vectors_fit].
      now apply (output_dot n c (fun _ => true)).
    + intros x. rewrite <- A, <- B; auto.
  - intros [C E]. repeat split; try apply C. intros x. fold n. now rewrite A, B, E.
Qed.

Lemma run_program n gs : forall m x l,
  program any n l -> wired m gs -> (forall j, j < m -> has n l (x j)) ->
  exists l', program any n l' /\ length l' = length l + length gs /\
             forall s, s < m + length gs -> has n l' (run N.lxor m gs x s).
Proof.
  induction gs as [|[a b] gs IH]; simpl; intros m x l P W X.
  - exists l. repeat split; auto. intros; apply X; lia.
  - destruct W as (A & B & W).
    destruct (IH (S m) (fun s => if s =? m then x a (+) x b else x s) (x a (+) x b :: l))
      as (l' & P' & L & H); auto.
    + constructor; now auto.
    + intros j J. cases; auto. apply has_later, X. lia.
    + exists l'. simpl in L. repeat split; auto; [lia|]. intros; apply H; lia.
Qed.

Theorem circuit_program c M : computes c M ->
  exists l, program any (width M) l /\ length l = size c /\ has_all (width M) l (vectors M).
Proof.
  intros [[W O] <-]%computes_vectors.
  destruct (run_program (width M) (gates c) (width M) input []) as (l & P & L & H); auto.
  exists l. repeat split; auto. intros v ([s|] & <- & I)%in_map_iff; simpl; auto.
Qed.

Lemma run_last {A} (op : A -> A -> A) a b gs : forall n x s,
  run op n (gs ++ [(a, b)]) x s =
  if s =? n + length gs then op (run op n gs x a) (run op n gs x b) else run op n gs x s.
Proof.
  induction gs as [|[] gs IH]; simpl; intros; [|rewrite IH]; now rewrite ?Nat.add_0_r, ?Nat.add_succ_r.
Qed.

Lemma wired_last a b gs : forall n,
  wired n gs -> a < n + length gs -> b < n + length gs -> wired n (gs ++ [(a, b)]).
Proof. induction gs as [|[] gs IH]; simpl; intros; intuition. Qed.

Lemma program_gates ok n l : program ok n l ->
  exists gs, wired n gs /\ length gs <= length l /\ forall v, has n l v ->
    v = 0%N \/ exists s, s < n + length gs /\ run N.lxor n gs input s = v.
Proof.
  induction 1 as [|l a b _ (gs & W & L & H) A B _].
  - exists []. repeat split; auto. intros v [[|(j & ? & ->)]|[]]; auto. right. exists j. simpl. intuition.
  - assert (C : forall v, has n (a (+) b :: l) v -> has n l v \/ v = a (+) b).
    { unfold has. simpl. intuition. }
    destruct (H a A) as [->|(i & I & <-)]; [|destruct (H b B) as [->|(j & J & <-)]].
    + exists gs. simpl length. repeat split; auto. intros v [| ->]%C; auto.
    + exists gs. simpl length. repeat split; auto. intros v [| ->]%C; rewrite ?N.lxor_0_r; auto.
    + exists (gs ++ [(i, j)]). rewrite app_length. simpl.
      repeat split; auto using wired_last; [lia|].
      intros v [[|(s & S & <-)]%H| ->]%C; auto; right; [exists s|exists (n + length gs)];
        rewrite run_last; split; cases.
Qed.

Theorem program_circuit ok M l : program ok (width M) l -> has_all (width M) l (vectors M) ->
  exists c, computes c M /\ size c <= length l.
Proof.
  intros (gs & W & L & H)%program_gates T.
  destruct (choices (read 0%N (run N.lxor (width M) gs input))
              (fun o => forall s, o = Some s -> s < width M + length gs) (vectors M)) as (os & O & E).
  - intros v [->|(s & ? & ?)]%T%H; [exists None|exists (Some s)]; split; auto; congruence.
  - exists {| gates := gs; outputs := os |}. split; auto. apply computes_vectors.
    repeat split; auto. intros s I. now apply (O _ I).
Qed.

Lemma needs_by_programs M s :
  (forall l, program any (width M) l -> has_all (width M) l (vectors M) -> s <= length l) -> needs M s.
Proof. intros H c (l & P & <- & T)%circuit_program. auto. Qed.

(** * Subsets and free rows *)

Lemma run_input {A} (op : A -> A -> A) gs : forall n x j, j < n -> run op n gs x j = x j.
Proof. induction gs as [|[] gs IH]; simpl; intros; auto. rewrite IH; cases. Qed.

Theorem other_outputs c M M' : width M' = width M ->
  (forall row, In row (rows M') -> In row (rows M) \/ weight row <= 1) ->
  computes c M ->
  exists c', computes c' M' /\ gates c' = gates c /\ depth (width M) c' <= depth (width M) c.
Proof.
  intros E R [[W O] V]%computes_vectors. set (n := width M) in *.
  destruct (choices (read 0%N (run N.lxor n (gates c) input))
              (fun o => In o (outputs c) \/ forall s, o = Some s -> s < n) (vectors M')) as (os & I & Os).
  - unfold vectors. rewrite E. intros v (row & <- & [I|I]%R)%in_map_iff.
    + apply (in_map (packed n)) in I. change (In (packed n row) (vectors M)) in I.
      rewrite <- V in I. apply in_map_iff in I as (o & ? & ?). eauto.
    + destruct (light_is_free n row I) as [->|(j & J & ->)]; [exists None|exists (Some j)];
        (split; [right; congruence|]); simpl; auto using run_input.
  - exists {| gates := gates c; outputs := os |}. split; [|split; auto].
    + apply computes_vectors. rewrite E. repeat split; auto.
      intros s [S|S]%I; [now apply O|]. specialize (S s eq_refl). lia.
    + apply list_max_le, Forall_forall. simpl. intros d (o & <- & [S|S]%I)%in_map_iff.
      * pose proof (le_n (depth n c)) as D. apply list_max_le in D. rewrite Forall_forall in D.
        now apply D, in_map.
      * destruct o; simpl; rewrite ?run_input; auto; lia.
Qed.

(** * Counting *)

Lemma count_gates n l T F : NoDup T -> has_all n l T -> (forall v, In v T -> free n v -> In v F) ->
  length T <= length F + length l.
Proof.
  intros D H I. rewrite <- app_length. apply NoDup_incl_length; auto.
  intros v V. apply in_app_iff. destruct (H v V); auto.
Qed.

Lemma heavy_rows_not_free M v : rectangular M -> (forall row, In row (rows M) -> 2 <= weight row) ->
  In v (vectors M) -> ~ free (width M) v.
Proof. intros R W (row & <- & I)%in_map_iff. rewrite <- (R row I). auto using heavy_not_free. Qed.

Theorem counting_rule M : rectangular M -> NoDup (rows M) ->
  (forall row, In row (rows M) -> 2 <= weight row) -> needs M (height M).
Proof.
  intros R D W. apply needs_by_programs. intros l _ T.
  apply count_gates with (F := []) in T; auto using vectors_NoDup.
  - unfold vectors in T. now rewrite map_length in T.
  - intros v. now apply heavy_rows_not_free.
Qed.
