(** The claim of docs/prices.md. *)

From Boundcheck Require Export Programs.

Lemma exchange {A} (price : nat -> A -> nat) m l :
  total m (fun i => list_sum (map (price i) l)) = list_sum (map (fun v => total m (fun i => price i v)) l).
Proof. induction l; simpl; [rewrite total_const; lia|]. now rewrite total_add, IHl. Qed.

Lemma total_list n f : list_sum (map f (seq 0 n)) = total n f.
Proof. induction n; auto. rewrite seq_S, map_app, list_sum_app, IHn. simpl. lia. Qed.

Lemma paid {A} (earned : A -> nat) one counted : NoDup counted -> (forall v, earned v <= one) ->
  (forall v, In v counted -> earned v = 0) ->
  forall l, incl counted l -> list_sum (map earned l) + one * length counted <= one * length l.
Proof.
  intros D Le. induction D as [|v counted V D IH]; intros Z l Sub.
  - clear Sub. induction l; simpl in *; [|specialize (Le a)]; lia.
  - destruct (in_split v l (Sub v (in_eq _ _))) as (p & q & ->).
    specialize (IH (fun u U => Z u (or_intror U)) (p ++ q)).
    rewrite map_app, list_sum_app, app_length in *. simpl. rewrite (Z v (in_eq _ _)). lapply IH; [lia|].
    intros u U. generalize (Sub u (or_intror U)). rewrite !in_app_iff. simpl. intuition congruence.
Qed.

Theorem prices_bound M D one (price : nat -> list bool -> nat) cheapest counted c :
  let n := width M in
  (forall v, list_sum (map (fun i => price i v) (seq 0 (height M))) <= one) ->
  (forall i v, In v counted -> price i v = 0) ->
  (forall i cone, i < height M -> computes cone {| width := n; rows := [nth i (rows M) []] |} ->
     depth n cone <= D -> incl (gate_rows n cone) (gate_rows n c) ->
     cheapest i <= list_sum (map (price i) (nodup (list_eq_dec bool_dec) (gate_rows n cone)))) ->
  computes c M -> depth n c <= D -> NoDup counted -> incl counted (gate_rows n c) ->
  list_sum (map cheapest (seq 0 (height M))) + one * length counted <= one * size c.
Proof.
  intros n Share Zero Cheap C De Dis Sub. rewrite total_list. setoid_rewrite total_list in Share.
  set (l := nodup (list_eq_dec bool_dec) (gate_rows n c)).
  assert (length l <= size c).
  { rewrite <- (seq_length (size c) n). etransitivity; [|apply Nat.eq_le_incl, map_length].
    apply NoDup_incl_length; [apply NoDup_nodup|]. intros v V%nodup_In. exact V. }
  assert (total (height M) cheapest <= total (height M) (fun i => list_sum (map (price i) l))) as Le.
  { apply total_le. intros i I.
    destruct (other_outputs c M {| width := n; rows := [nth i (rows M) []] |}) as (cone & ? & G & ?); auto.
    { intros row [<-|[]]. left. now apply nth_In. }
    assert (E : gate_rows n cone = gate_rows n c) by (unfold gate_rows, size; now rewrite G).
    unfold l. rewrite <- E. apply Cheap; auto; [unfold n in *; lia|rewrite E; apply incl_refl]. }
  rewrite exchange in Le. enough (list_sum (map (fun v => total (height M) (fun i => price i v)) l) +
                                  one * length counted <= one * length l) by nia.
  apply paid; auto.
  - intros v V. rewrite total_ext with (g := fun _ => 0), total_const; auto.
  - intros v V. now apply nodup_In, Sub.
Qed.
