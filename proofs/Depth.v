(** At depth k - 1 an extended Hamming encoder cannot cancel, and then Turan's theorem applies. *)

From Boundcheck Require Export Families.

Definition pair a b := input a (+) input b.
Fixpoint pairs V := match V with [] => [] | a :: V => map (pair a) V ++ pairs V end.

Lemma in_pairs v V : NoDup V -> In v (pairs V) -> exists a b, In a V /\ In b V /\ a <> b /\ v = pair a b.
Proof.
  induction 1 as [|a V ? ? IH]; simpl; [easy|].
  intros [(b & <- & B)%in_map_iff|(b & c & ? & ? & ? & ?)%IH]%in_app_iff; [exists a, b|exists b, c];
    intuition congruence.
Qed.

Lemma pairs_NoDup V : NoDup V -> NoDup (pairs V).
Proof.
  induction 1 as [|a V A D IH]; simpl; [constructor|]. apply NoDup_app; auto.
  - apply NoDup_map_on; auto. intros b c _ _ E%(f_equal (fun v => bit v b)). revert E. unfold pair.
    bits. cases; easy.
  - intros v (b & <- & B)%in_map_iff (c & d & ? & ? & ? & E%(f_equal (fun v => bit v a)))%in_pairs; auto.
    revert E. unfold pair. bits. cases; easy.
Qed.

Section Turan.
  Variable gate : N -> bool.
  Let many l := length (filter gate l).

  Lemma many_app l m : many (l ++ m) = many l + many m.
  Proof. unfold many. now rewrite filter_app, app_length. Qed.

  Lemma many_cons v l : many (v :: l) = Nat.b2n (gate v) + many l.
  Proof. unfold many. simpl. now destruct (gate v). Qed.

  Lemma many_middle b V U : many (pairs (U ++ b :: V)) = many (pairs (b :: U ++ V)).
  Proof.
    induction U as [|a U IH]; auto. cbn [app pairs map] in *.
    rewrite !map_app in *. cbn [map]. repeat (rewrite many_app in * || rewrite many_cons in * ).
    replace (pair b a) with (pair a b) by apply N.lxor_comm. lia.
  Qed.

  Lemma many_either a b V : (forall c, In c V -> gate (pair a c) || gate (pair b c) = true) ->
    length V <= many (map (pair a) V) + many (map (pair b) V).
  Proof.
    induction V as [|c V IH]; auto. intros H. cbn [map length]. rewrite !many_cons.
    lapply IH; auto using in_cons. specialize (H c (in_eq _ _)).
    destruct (gate (pair a c)), (gate (pair b c)); simpl in *; lia.
  Qed.

  Lemma many_all a V : (forall c, In c V -> gate (pair a c) = true) -> many (map (pair a) V) = length V.
  Proof. induction V; auto. intros H. cbn [map]. rewrite many_cons, IHV, H; auto using in_cons, in_eq. Qed.

  Lemma turan n : forall V, length V <= n -> NoDup V ->
    (forall a b c, In a V -> In b V -> In c V -> a <> b -> a <> c -> b <> c ->
                   gate (pair a b) || gate (pair a c) || gate (pair b c) = true) ->
    (length V - 1) * (length V - 1) <= 4 * many (pairs V) + 1.
  Proof.
    induction n as [|n IH]; intros [|a V] L D H; simpl length in *; try lia.
    apply NoDup_cons_iff in D as [A D]. cbn [pairs]. rewrite many_app.
    destruct (find (fun b => negb (gate (pair a b))) V) as [b|] eqn:E.
    - apply find_some in E as [B G%negb_true_iff]. destruct (in_split _ _ B) as (U & W & ->).
      apply NoDup_remove in D as [D Nb].
      assert (Sub : incl (U ++ W) (U ++ b :: W)) by (intros c; rewrite !in_app_iff; simpl; tauto).
      rewrite many_middle. cbn [pairs]. rewrite many_app.
      assert (length (U ++ W) <= many (map (pair a) (U ++ W)) + many (map (pair b) (U ++ W))) as Le.
      { apply many_either. intros c C. pose proof (Sub c C).
        rewrite <- (H a b c), G; auto using in_eq, in_cons; congruence. }
      lapply (IH (U ++ W)); [intros R; specialize (R D); lapply R; [clear R|auto 9 using in_cons]|];
        rewrite ?map_app, ?many_app, ?app_length in *; cbn [map length] in *; rewrite ?many_cons; nia.
    - rewrite many_all by (intros c C; apply negb_false_iff, (find_none _ _ E c C)).
      lapply (IH V); [intros R; specialize (R D); lapply R; [clear R|auto 9 using in_cons]|]; nia.
  Qed.
End Turan.

Lemma triple_has_pair n l a b c : program (apart True) n l -> a <> b -> a <> c -> b <> c ->
  has n l (input a (+) input b (+) input c) -> In (pair a b) l \/ In (pair a c) l \/ In (pair b c) l.
Proof.
  intros P ? ? ?. set (v := input a (+) input b (+) input c).
  assert (NF : ~ free n v) by (apply not_free with a b; auto; unfold v; bits; cases).
  assert (Pair : forall l i j, i <> j -> has n l (pair i j) -> In (pair i j) l).
  { intros ? i j ? [F|]; auto. apply (not_free _ _ i j) in F; try easy; unfold pair; bits; cases. }
  induction P as [|l x y _ IH X Y A]; intros [|I]; try easy.
  enough (In (pair a b) l \/ In (pair a c) l \/ In (pair b c) l) by (simpl; tauto).
  destruct I as [E|I]; [|apply IH; now right].
  assert (Ex : x = with_bit a (bit x a) (with_bit b (bit x b) (with_bit c (bit x c) 0))).
  { apply vector_ext. intros j. generalize (A I j), (f_equal (fun v => bit v j) E).
    rewrite !bit_with. unfold v. bits. cases;
      now repeat match goal with |- context [bit ?u ?i] => destruct (bit u i) end. }
  assert (Ey : y = v (+) x) by (rewrite <- E; by_bits). rewrite Ey in Y. rewrite Ex in X, Y.
  assert (Is : forall u w, has n l u -> u = w -> has n l w) by now intros ? ? ? <-.
  unfold v, pair in *. destruct (bit x a), (bit x b), (bit x c); unfold with_bit in X, Y;
    let from H := (apply (Is _ _ H); apply vector_ext; intro; bits; btauto) in
    let either := solve [from X|from Y] in
    solve [apply IH; either|left; apply Pair; auto; either|right; left; apply Pair; auto; either
          |right; right; apply Pair; auto; either].
Qed.

Lemma many_evens k l : program (apart True) (S k) l -> has_all (S k) l (odd_cube k) ->
  k * k <= 4 * evens (S k) l + 1.
Proof.
  intros P H. set (gate := fun v => if in_dec N.eq_dec v l then true else false).
  assert (G : forall v, gate v = true <-> In v l) by (intros; unfold gate; now destruct in_dec).
  pose proof (turan gate _ (seq 0 (S k)) (le_n _) (seq_NoDup _ _)) as T. rewrite seq_length in T.
  enough (length (filter gate (pairs (seq 0 (S k)))) <= evens (S k) l).
  - lapply T; [nia|]. intros a b c [_ A]%in_seq [_ B]%in_seq [_ C]%in_seq ? ? ?.
    rewrite !orb_true_iff, !G, or_assoc. apply (triple_has_pair (S k)); auto.
    apply H, in_odd_cube. auto using odd_three, odd_input.
  - apply NoDup_incl_length; [apply NoDup_filter, pairs_NoDup, seq_NoDup|].
    intros v [(a & b & [_ A]%in_seq & [_ B]%in_seq & _ & ->)%in_pairs V%G]%filter_In; [|apply seq_NoDup].
    apply filter_In. split; auto. unfold pair, parity. now rewrite dot_xor, !dot_input.
Qed.

(** * No path cancels *)

Lemma few_paths n c i D : connected n c -> depth n c <= D ->
  i < length (outputs c) -> total n (paths n c i) <= 2 ^ D.
Proof.
  intros C De%list_max_le I. rewrite total_ext with (g := fun j => paths n c i j * 1) by (intros; lia).
  rewrite total_paths by auto. rewrite Forall_map, Forall_forall in De.
  specialize (De _ (nth_In _ None I)). destruct (nth i (outputs c) None) as [s|] eqn:E; [|simpl; lia].
  rewrite <- (Nat.pow_le_mono_r 2 _ _ ltac:(easy) De).
  apply (run_related (fun p d => p <= 2 ^ d)); auto; [|apply C|apply (nth_output n c i s C E)].
  intros p a q b ? ?. assert (2 ^ a <= 2 ^ max a b /\ 2 ^ b <= 2 ^ max a b); [|simpl; lia].
  split; apply Nat.pow_le_mono_r; lia.
Qed.

Lemma two_paths n p j : j < n -> 2 <= p j -> count n (fun j => Nat.odd (p j)) + 2 <= total n p.
Proof.
  intros J P. transitivity (total n (fun i => Nat.b2n (Nat.odd (p i)) + if i =? j then 2 else 0)).
  - rewrite total_add, total_only. unfold count. cases.
  - apply total_le. intros i _. pose proof (Nat.div2_odd (p i)). destruct (Nat.odd (p i)); simpl in *; cases.
Qed.

Lemma count_nth {A} (f : A -> bool) d l : count (length l) (fun j => f (nth j l d)) = length (filter f l).
Proof.
  unfold count. induction l; auto. cbn [length]. rewrite total_shift. simpl. rewrite IHl. now destruct (f a).
Qed.

Lemma half_have_it k i T : 1 <= k -> i < S k -> same (S k) T (odd_cube k) ->
  2 ^ k <= 2 * S (length (filter (fun v => bit v i) T)).
Proof.
  intros K I [_ Sup]. pose proof (filter_split (fun v => bit v i) (odd_cube k)) as Sp.
  unfold odd_cube in Sp at 3. rewrite map_length, cube_length in Sp.
  set (With := filter _ (odd_cube k)) in Sp. set (Without := filter _ (odd_cube k)) in Sp.
  assert (exists j, j < S k /\ j <> i) as (j & J & D) by (exists (if i =? 0 then 1 else 0); cases).
  assert (length (map (fun v => v (+) pair i j) Without) <= length With).
  { apply NoDup_incl_length.
    - apply NoDup_map_on; [|apply NoDup_filter, odd_cube_NoDup]. intros u v _ _ E.
      replace u with (u (+) pair i j (+) pair i j); [rewrite E|]; by_bits.
    - intros ? (v & <- & [V%in_odd_cube B%negb_true_iff]%filter_In)%in_map_iff. apply filter_In.
      split; [now apply in_odd_cube, odd_plus_two|]. unfold pair. bits. rewrite B. cases. }
  assert (length With <= length (input i :: filter (fun v => bit v i) T)).
  { apply NoDup_incl_length; [apply NoDup_filter, odd_cube_NoDup|].
    intros v [[|F]%Sup B]%filter_In; [right; now apply filter_In|left; symmetry; eapply free_at; eauto]. }
  rewrite map_length in *. simpl length in *. lia.
Qed.

Theorem shallow_ext_hamming k c : 2 <= k -> computes c (ext_hamming k) ->
  depth (width (ext_hamming k)) c <= k - 1 -> 2 ^ (k + 1) - 2 * k - 4 + k * k / 4 <= size c + (k - 1).
Proof.
  unfold ext_hamming. set (E := extended (hamming_columns k)). intros K H De.
  pose proof H as [C V%(f_equal (@length _))]%computes_vectors.
  unfold output_vectors, vectors in V. rewrite !map_length in V.
  fold (height (transpose E)) in V. rewrite height_transpose in V.
  destruct (reversed_program True c _ H) as (l & P & T & L).
  - intros _ i j J. set (n := width (transpose E)) in *.
    destruct (le_lt_dec (paths n c i j) 1) as [|Two]; auto. apply (two_paths n) in Two; auto.
    destruct (le_lt_dec (length (outputs c)) i) as [I|I].
    + rewrite total_ext with (g := fun j => paths n c i j * 1), total_paths, nth_overflow in Two;
        auto; simpl in Two; lia.
    + pose proof (few_paths n c i _ C De I). rewrite V in I.
      pose proof (half_have_it k i _ ltac:(lia) I (ext_hamming_same k)) as Half. fold E in Half.
      rewrite <- (count_nth _ (packed (width E) [])) in Half. unfold vectors in Half.
      rewrite map_length, count_ext with (g := fun j => Nat.odd (paths n c i j)) in Half.
      * change (length (rows E)) with n in Half. replace k with (S (k - 1)) in Half at 1 by lia.
        cbn [Nat.pow] in Half. lia.
      * intros s S. unfold n. now rewrite map_nth, bit_packed, odd_paths, entry_column, entry_transpose.
  - rewrite height_transpose in *. rewrite transposed_twice in T.
    apply (has_same _ _ _ _ (ext_hamming_same k)) in T.
    rewrite all_used in L by apply nonzero_rows, extended_nonzero, hamming_rectangular.
    pose proof (many_evens k l P T). pose proof (odd_gates k l T). pose proof (heavy_words k).
    change (width (transpose E)) with (height E) in L. unfold E in L at 1. rewrite height_extended in L.
    change (length l + length (at_least 2 (words k)) <= size c + S k) in L.
    assert (k * k / 4 < S (evens (S k) l)) by (apply Nat.div_lt_upper_bound; lia).
    assert (2 ^ 2 <= 2 ^ k) by now apply Nat.pow_le_mono_r.
    assert (k + 2 <= 2 ^ k).
    { clear - K. induction K; simpl; lia. }
    rewrite Nat.pow_add_r. change (2 ^ 1) with 2. lia.
Qed.
