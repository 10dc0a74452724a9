(** Reversing a circuit. Each signal gathers the outputs that it reaches; the first term is free. *)

From Boundcheck Require Export Programs.

Definition push {A} (op : A -> A -> A) a v (z : nat -> A) j := if j =? a then op (z j) v else z j.

Fixpoint back {A} (op : A -> A -> A) n gs (y : nat -> A) : nat -> A :=
  match gs with
  | [] => y
  | (a, b) :: later => let z := back op (S n) later y in push op b (z n) (push op a (z n) z)
  end.

Fixpoint seed (os : list (option nat)) m : nat -> N :=
  match m with
  | 0 => fun _ => 0%N
  | S i => match nth i os None with Some s => push N.lxor s (input i) (seed os i) | None => seed os i end
  end.

Lemma bit_seed os m s i : bit (seed os m s) i = (i <? m) && read false (Nat.eqb s) (nth i os None).
Proof.
  induction m; auto. cbn [seed]. unfold push. destruct (Nat.eq_dec i m) as [->|].
  - destruct (nth m os None); cbn [read] in *; cases; bits; rewrite IHm; cases.
  - destruct (nth m os None); cases; bits; rewrite IHm; cases.
Qed.

(** * Paths *)

Definition paths_from n gs (y : nat -> N) i := back plus n gs (fun s => Nat.b2n (bit (y s) i)).

Lemma bit_back y i gs : forall n j, bit (back N.lxor n gs y j) i = Nat.odd (paths_from n gs y i j).
Proof.
  unfold paths_from. induction gs as [|[a b] gs IH]; simpl; intros. { now destruct bit. }
  unfold push. cases; bits; now rewrite ?Nat.odd_add, !IH.
Qed.

Lemma total_push n a v z x : a < n ->
  total n (fun j => push plus a v z j * x j) = total n (fun j => z j * x j) + v * x a.
Proof.
  intros A. pose proof (total_update n a (fun j => z j * x j) (fun j => push plus a v z j * x j) A) as H.
  unfold push in *. cbv beta in H. rewrite Nat.eqb_refl in H. lapply H; [lia|]. intros. cases.
Qed.

Lemma adjoint y gs : forall n x, wired n gs ->
  total n (fun j => back plus n gs y j * x j) = total (n + length gs) (fun s => y s * run plus n gs x s).
Proof.
  induction gs as [|[a b] gs IH]; simpl; intros n x W. { now rewrite Nat.add_0_r. }
  rewrite <- Nat.add_succ_comm, <- IH, !total_push by tauto. cbn [total]. rewrite Nat.eqb_refl.
  rewrite (total_ext n (fun j => _ * if j =? n then _ else _) (fun j => back plus (S n) gs y j * x j));
    [lia|]. intros. cases.
Qed.

(** The number of paths from input j to output i. *)
Definition paths n c := paths_from n (gates c) (seed (outputs c) (length (outputs c))).

Lemma nth_output n c i s : connected n c -> nth i (outputs c) None = Some s ->
  i < length (outputs c) /\ s < n + size c.
Proof.
  intros [_ O] E. destruct (le_lt_dec (length (outputs c)) i). { now rewrite nth_overflow in E. }
  split; auto. apply O. rewrite <- E. now apply nth_In.
Qed.

Lemma total_paths n c i x : connected n c ->
  total n (fun j => paths n c i j * x j) = read 0 (run plus n (gates c) x) (nth i (outputs c) None).
Proof.
  intros C. unfold paths, paths_from. rewrite adjoint by apply C.
  destruct (nth i (outputs c) None) as [s|] eqn:E.
  - destruct (nth_output n c i s C E). unfold size in *.
    rewrite total_ext with (g := fun j => if j =? s then run plus n (gates c) x j else 0).
    + rewrite total_only. now cases.
    + intros. rewrite bit_seed, E. cbn [read]. cases; simpl; lia.
  - rewrite total_ext with (g := fun _ => 0), total_const; [simpl; lia|].
    intros. now rewrite bit_seed, E, andb_false_r.
Qed.

Lemma entry_column M i j : entry (column M j) i = entry (nth i (rows M) []) j.
Proof.
  unfold entry at 1, column. rewrite <- (entry_nil j). apply (map_nth (fun row => entry row j)).
Qed.

Lemma odd_paths c M i j : computes c M -> j < width M ->
  Nat.odd (paths (width M) c i j) = entry (column M j) i.
Proof.
  intros [C V]%computes_vectors J. set (n := width M) in *.
  transitivity (bit (nth i (vectors M) (packed n [])) j).
  2:{ unfold vectors. now rewrite map_nth, bit_packed, entry_column. }
  replace (packed n []) with (read 0%N (run N.lxor n (gates c) input) None).
  2:{ unfold packed. simpl. by_bits. rewrite entry_nil. btauto. }
  rewrite <- V. unfold output_vectors. rewrite map_nth.
  pose proof (total_paths n c i (fun s => if s =? j then 1 else 0) C) as T.
  rewrite total_ext with (g := fun s => if s =? j then paths n c i s else 0), total_only in T
    by (intros; cases).
  apply Nat.ltb_lt in J. rewrite J in T. rewrite T.
  destruct (nth i (outputs c) None) as [s|] eqn:E; auto.
  apply (run_related (fun p v => Nat.odd p = bit v j)); try apply (proj1 C).
  - intros ? ? ? ? A B. bits. now rewrite Nat.odd_add, A, B.
  - intros. bits. now cases.
  - apply (nth_output n c i s C E).
Qed.

(** * The reversed circuit *)

Definition nonzero v := negb (v =? 0)%N.

Section Reversing.
  (** With [strict], no two paths join an input to an output, and then no gate cancels. *)
  Variables (strict : Prop) (m : nat).
  Definition apart a b := strict -> forall i, bit a i && bit b i = false.

  Definition gathered n z l := program apart m l /\ forall j, j < n -> has m l (z j).
  Definition cost n z (l : list N) := length l + count n (fun j => nonzero (z j)).

  Lemma gather n z l a v : gathered n z l -> a < n -> has m l v -> apart (z a) v ->
    exists l', gathered n (push N.lxor a v z) l' /\ has m l' v /\
               cost n (push N.lxor a v z) l' <= cost n z l + Nat.b2n (nonzero v).
  Proof.
    intros [P Z] A V D. unfold cost, count, gathered, push.
    pose proof (total_update n a (fun j => Nat.b2n (nonzero (z j)))
                  (fun j => Nat.b2n (nonzero (if j =? a then z j (+) v else z j))) A) as U.
    cbv beta in U. rewrite Nat.eqb_refl in U. lapply U; [clear U; intros U|intros; cases].
    destruct (N.eq_dec v 0) as [->|V0]; [|destruct (N.eq_dec (z a) 0) as [Z0|Z0]].
    - exists l. rewrite N.lxor_0_r in U. repeat split; auto; [|lia].
      intros. rewrite N.lxor_0_r. cases; auto.
    - exists l. rewrite Z0, N.lxor_0_l in U. repeat split; auto; [|lia].
      intros. cases; auto. now rewrite Z0.
    - exists (z a (+) v :: l). repeat split; auto using one_more. { intros. cases; auto. }
      apply N.eqb_neq in V0, Z0. replace (nonzero v) with true by (unfold nonzero; now rewrite V0).
      replace (nonzero (z a)) with true in U by (unfold nonzero; now rewrite Z0).
      destruct (nonzero (z a (+) v)); simpl in *; lia.
  Qed.

  Lemma gather_seed n os k : k <= m -> (forall i s, nth i os None = Some s -> s < n) ->
    exists l, gathered n (seed os k) l /\ cost n (seed os k) l <= k.
  Proof.
    induction k as [|k IH]; intros K O.
    - exists []. repeat split; simpl; auto. unfold cost. now rewrite count_none.
    - destruct IH as (l & G & C); auto; [lia|]. simpl.
      destruct (nth k os None) as [s|] eqn:E; [|exists l; auto].
      destruct (gather n _ l s (input k) G) as (l' & G' & _ & C'); eauto.
      + intros _ i. rewrite bit_seed. bits. cases.
      + exists l'. split; auto. destruct (nonzero (input k)); simpl in *; lia.
  Qed.

  Lemma not_both_odd p q : p + q <= 1 -> Nat.odd p && Nat.odd q = false.
  Proof. destruct p, q; auto using andb_false_r. lia. Qed.

  Lemma gather_back y l gs : forall n, wired n gs ->
    (strict -> forall i j, j < n -> paths_from n gs y i j <= 1) -> gathered (n + length gs) y l ->
    exists l', gathered n (back N.lxor n gs y) l' /\
               cost n (back N.lxor n gs y) l' <= cost (n + length gs) y l + length gs.
  Proof.
    induction gs as [|[a b] gs IH]; simpl; intros n W Few G.
    { rewrite !Nat.add_0_r in *. now exists l. }
    destruct W as (A & B & W). rewrite <- Nat.add_succ_comm in *.
    assert (F : strict -> forall i j, j < n -> let p := paths_from (S n) gs y i in
                push plus b (p n) (push plus a (p n) p) j <= 1) by exact Few.
    cbv zeta in F. unfold push in F.
    destruct (IH (S n) W) as (l0 & [P Z] & C0); auto.
    { intros St i j J. destruct (Nat.eq_dec j n) as [->|];
        [generalize (F St i a A)|generalize (F St i j ltac:(lia))]; cases. }
    set (z := back N.lxor (S n) gs y) in *.
    destruct (gather n z l0 a (z n)) as (l1 & G1 & V & C1); auto. { split; auto. }
    { intros St i. unfold z. rewrite !bit_back. apply not_both_odd. generalize (F St i a A). cases. }
    destruct (gather n _ l1 b (z n) G1) as (l2 & G2 & _ & C2); auto.
    { intros St i. generalize (F St i b B). unfold z, push. rewrite Nat.eqb_refl.
      destruct (b =? a); bits; rewrite !bit_back, <- ?Nat.odd_add; apply not_both_odd. }
    exists l2. split; auto. change (cost (S n) z l0) with
      (length l0 + (count n (fun j => nonzero (z j)) + Nat.b2n (nonzero (z n)))) in C0.
    unfold cost at 2 in C1. rewrite <- Nat.add_succ_comm.
    destruct (nonzero (z n)); simpl Nat.b2n in *; lia.
  Qed.
End Reversing.

(** The columns that are not zero. *)
Definition used M := length (filter nonzero (vectors (transpose M))).

Theorem reversed_program (strict : Prop) c M : computes c M ->
  (strict -> forall i j, j < width M -> paths (width M) c i j <= 1) ->
  exists l, program (apart strict) (height M) l /\ has_all (height M) l (vectors (transpose M)) /\
            length l + used M <= size c + height M.
Proof.
  intros H Few. pose proof H as [C V]%computes_vectors. set (n := width M) in *.
  assert (L : length (outputs c) = height M).
  { apply (f_equal (@length _)) in V. unfold output_vectors, vectors in V. now rewrite !map_length in V. }
  destruct (gather_seed strict (height M) (n + size c) (outputs c) (length (outputs c)))
    as (l0 & G0 & C0); [lia|intros i s; now apply nth_output|].
  apply gather_back in G0 as (l & [P Z] & C1); auto; [|apply C].
  set (z := back N.lxor n _ _) in *.
  assert (E : vectors (transpose M) = map z (seq 0 n)).
  { unfold vectors. simpl. rewrite map_map. apply map_ext_in. intros j [_ J]%in_seq.
    apply vector_ext. intros i. unfold z, packed. rewrite bit_back, bit_pack.
    fold (paths n c). unfold n. rewrite odd_paths by auto. cases.
    symmetry. apply nth_overflow. unfold column. now rewrite map_length. }
  exists l. unfold used. rewrite E. repeat split; auto.
  - intros v (j & <- & [_ J]%in_seq)%in_map_iff. auto.
  - replace (length (filter _ _)) with (count n (fun j => nonzero (z j))).
    + unfold cost at 1 in C1. unfold size in *. lia.
    + rewrite count_filter. generalize (seq 0 n). intros js. induction js; simpl; auto.
      destruct (nonzero (z a)); simpl; auto.
Qed.

Theorem reversed c M : computes c M ->
  exists c', computes c' (transpose M) /\ size c' + used M <= size c + height M.
Proof.
  intros H. destruct (reversed_program False c M H) as (l & P & T & L); [easy|].
  destruct (program_circuit _ (transpose M) l P T) as (c' & ? & ?). exists c'. split; auto. lia.
Qed.

Lemma height_transpose M : height (transpose M) = width M.
Proof. unfold height. simpl. now rewrite map_length, seq_length. Qed.

Lemma all_used M : no_zero_column M -> used M = width M.
Proof.
  intros H. unfold used. rewrite <- height_transpose. unfold height.
  rewrite <- (map_length (packed (height M))), <- (filter_split nonzero (map _ (rows _))).
  change (map _ (rows _)) with (vectors (transpose M)).
  destruct (filter (fun a => negb _) _) as [|v l] eqn:E; auto.
  pose proof (in_eq v l) as I. rewrite <- E in I.
  apply filter_In in I as [(? & <- & (j & <- & [_ J]%in_seq)%in_map_iff)%in_map_iff Z].
  unfold nonzero in Z. rewrite negb_involutive, N.eqb_eq in Z.
  destruct (In_nth _ _ false (H j J)) as (i & I & B). unfold column in I. rewrite map_length in I.
  apply (f_equal (fun v => bit v i)) in Z. rewrite bit_packed, bit_zero in Z by auto.
  unfold entry in Z. congruence.
Qed.

Lemma entry_transpose M i j : j < width M ->
  entry (nth j (rows (transpose M)) []) i = entry (nth i (rows M) []) j.
Proof. intros. simpl. rewrite nth_tabled. cases. apply entry_column. Qed.

Lemma transposed_twice M : vectors (transpose (transpose M)) = vectors M.
Proof.
  unfold vectors. change (width (transpose (transpose M))) with (height (transpose M)).
  rewrite height_transpose. pose proof (height_transpose (transpose M)) as L.
  apply nth_ext with (packed (width M) []) (packed (width M) []); rewrite !map_length; auto.
  intros i I. rewrite !map_nth. apply fits_ext with (width M); try apply fits_pack.
  intros j J. rewrite !bit_packed, !entry_transpose; auto. now rewrite <- L.
Qed.

Theorem transposition_principle M s : no_zero_column M -> no_zero_column (transpose M) ->
  minimum M s -> exists t, minimum (transpose M) t /\ t + width M = s + height M.
Proof.
  intros U%all_used U'%all_used [(c & (c' & C' & L)%reversed & <-) Low].
  assert (B : forall d, computes d (transpose M) -> size c + height M <= size d + width M).
  { intros d (e & E & Le)%reversed. rewrite U', height_transpose in Le. simpl in Le.
    enough (size c <= size e) by lia. apply Low. rewrite computes_vectors in *.
    rewrite transposed_twice in E. simpl in E. now rewrite height_transpose in E. }
  exists (size c'). pose proof (B c' C'). split; [split; eauto|lia]. intros d D%B. lia.
Qed.
