(** Each family as a set of vectors, and its minimum. The Hamming codes then follow by reversing. *)

From Boundcheck Require Export Constructions Parity Transposition.

(** * Words *)

Lemma in_words k : forall w, In w (words k) <-> length w = k.
Proof.
  induction k; intros w; simpl. { destruct w; intuition easy. }
  rewrite in_app_iff, !in_map_iff. setoid_rewrite IHk. split.
  - now intros [(u & <- & <-)|(u & <- & <-)].
  - destruct w as [|[] w]; intros [=]; eauto.
Qed.

Lemma words_NoDup k : NoDup (words k).
Proof.
  induction k; simpl. { now repeat constructor. }
  apply NoDup_app; try (apply NoDup_map_on; auto; congruence).
  now intros w (? & <- & _)%in_map_iff (? & ? & _)%in_map_iff.
Qed.

Lemma words_length k : length (words k) = 2 ^ k.
Proof. induction k; simpl; auto. rewrite app_length, !map_length. lia. Qed.

Lemma at_least_step m k : length (at_least (S m) (words (S k))) =
  length (at_least (S m) (words k)) + length (at_least m (words k)).
Proof.
  unfold at_least. cbn [words]. rewrite filter_app, app_length. f_equal;
    induction (words k) as [|w l IH]; auto; cbn [map filter].
  - change (weight (false :: w)) with (weight w). destruct (_ <=? _); cbn [length]; auto.
  - change (S m <=? weight (true :: w)) with (m <=? weight w). destruct (_ <=? _); cbn [length]; auto.
Qed.

Lemma nonzero_words k : length (at_least 1 (words k)) + 1 = 2 ^ k.
Proof.
  induction k; auto. rewrite at_least_step. replace (at_least 0 (words k)) with (words k).
  - rewrite words_length. cbn [Nat.pow]. lia.
  - generalize (words k). induction l; simpl; f_equal; auto.
Qed.

Lemma heavy_words k : length (at_least 2 (words k)) + k + 1 = 2 ^ k.
Proof. induction k; auto. rewrite at_least_step. pose proof (nonzero_words k). cbn [Nat.pow]. lia. Qed.

(** * Sets of vectors *)

Definition cube k := vectors (hadamard k).
Definition with_bit n (b : bool) v := if b then v (+) input n else v.
Definition top k := map (with_bit k true) (cube k).
Definition odded n v := with_bit n (negb (parity n v)) v.
Definition odd n v := fits n v /\ parity n v = true.

Lemma in_cube k v : In v (cube k) <-> fits k v.
Proof.
  split; [apply (vectors_fit (hadamard k))|]. intros F. apply in_map_iff.
  exists (map (bit v) (seq 0 k)). simpl. rewrite in_words, map_length, seq_length. split; auto.
  apply fits_ext with k; auto; [apply fits_pack|]. intros j J. rewrite bit_packed by auto.
  unfold entry. rewrite nth_tabled. cases.
Qed.

Lemma cube_NoDup k : NoDup (cube k).
Proof. apply vectors_NoDup; [intros w; apply in_words|apply words_NoDup]. Qed.

Lemma cube_length k : length (cube k) = 2 ^ k.
Proof. unfold cube, vectors. rewrite map_length. apply words_length. Qed.

Lemma bit_with n b v j : bit (with_bit n b v) j = xorb (bit v j) (b && (n =? j)).
Proof. destruct b; simpl; bits; btauto. Qed.

Lemma fits_with n b v : fits n v -> fits (S n) (with_bit n b v).
Proof. intros F j J. rewrite bit_with, F by lia. cases. Qed.

Lemma low_with n b v : fits n v -> pack n (bit (with_bit n b v)) = v.
Proof. intros F. apply fits_ext with n; auto. intros. bits. rewrite bit_with. cases. Qed.

Lemma with_low n v : fits (S n) v -> with_bit n (bit v n) (pack n (bit v)) = v.
Proof. intros F. apply fits_ext with (S n); auto using fits_with. intros. rewrite bit_with. bits. cases. Qed.

Lemma with_NoDup n (b : N -> bool) T : (forall v, In v T -> fits n v) -> NoDup T ->
  NoDup (map (fun v => with_bit n (b v) v) T).
Proof.
  intros F. apply NoDup_map_on. intros u v U V E.
  now rewrite <- (low_with n (b u) u), E, low_with by auto.
Qed.

Lemma in_top k v : In v (top k) <-> fits (S k) v /\ bit v k = true.
Proof.
  unfold top. rewrite in_map_iff. setoid_rewrite in_cube. split.
  - intros (u & <- & F). split; auto using fits_with. rewrite bit_with, F; cases.
  - intros [F B]. exists (pack k (bit v)). rewrite <- B at 1. auto using with_low.
Qed.

Lemma top_NoDup k : NoDup (top k).
Proof. apply (with_NoDup k (fun _ => true)); [apply in_cube|apply cube_NoDup]. Qed.

Lemma top_length k : length (top k) = 2 ^ k.
Proof. unfold top. now rewrite map_length, cube_length. Qed.

Lemma parity_S n v : parity (S n) v = xorb (parity n v) (bit v n).
Proof. reflexivity. Qed.

Lemma parity_ext n u v : (forall j, j < n -> bit u j = bit v j) -> parity n u = parity n v.
Proof. apply sum_ext. Qed.

Lemma odded_odd n v : fits n v -> odd (S n) (odded n v).
Proof.
  intros F. split; [now apply fits_with|]. unfold odded.
  rewrite parity_S, bit_with, F, parity_ext with (v := v); auto; [cases|].
  intros. rewrite bit_with. cases.
Qed.

Lemma odd_ext n u v : odd (S n) u -> odd (S n) v -> (forall j, j < n -> bit u j = bit v j) -> u = v.
Proof.
  intros [U Pu] [V Pv] A. apply fits_ext with (S n); auto. intros j J.
  destruct (Nat.eq_dec j n) as [->|]; [|apply A; lia].
  rewrite parity_S in *. rewrite (parity_ext n u v A) in Pu.
  now destruct (parity n v), (bit u n), (bit v n).
Qed.

Lemma in_odded n T v : (forall u, In u T -> fits n u) ->
  In v (map (odded n) T) <-> odd (S n) v /\ In (pack n (bit v)) T.
Proof.
  intros F. rewrite in_map_iff. split.
  - intros (u & <- & U). split; auto using odded_odd. unfold odded. now rewrite low_with by auto.
  - intros [O I]. eexists. split; eauto. apply (odd_ext n); auto using odded_odd.
    intros. unfold odded. rewrite bit_with. bits. cases.
Qed.

Definition odd_cube k := map (odded k) (cube k).
Definition odd_top h := map (odded (S h)) (top h).

Lemma in_odd_cube k v : In v (odd_cube k) <-> odd (S k) v.
Proof. unfold odd_cube. rewrite in_odded, in_cube by apply in_cube. intuition. Qed.

Lemma in_odd_top h v : In v (odd_top h) <-> odd (S (S h)) v /\ bit v h = true.
Proof.
  unfold odd_top. rewrite in_odded, in_top by apply in_top. bits.
  destruct (Nat.ltb_spec h (S h)); [intuition|lia].
Qed.

Lemma odd_cube_NoDup k : NoDup (odd_cube k).
Proof. apply (with_NoDup k); [apply in_cube|apply cube_NoDup]. Qed.

Lemma odd_input n j : j < n -> odd n (input j).
Proof. split; auto. now apply dot_input. Qed.

Lemma odd_three n a b c : odd n a -> odd n b -> odd n c -> odd n (a (+) b (+) c).
Proof. unfold odd, parity. intros [? A] [? B] [? C]. rewrite !dot_xor, A, B, C. auto. Qed.

Lemma odd_plus_two n v a b : odd n v -> a < n -> b < n -> odd n (v (+) (input a (+) input b)).
Proof. intros. rewrite <- N.lxor_assoc. auto using odd_three, odd_input. Qed.

#[local] Hint Resolve odd_input odd_three odd_plus_two reach_free in_or_app in_eq in_cons : core.

Lemma inputs_NoDup n : NoDup (map input (seq 0 n)).
Proof.
  apply NoDup_map_on; [|apply seq_NoDup]. intros a b _ _ E%(f_equal (fun v => bit v a)).
  revert E. bits. cases.
Qed.

Lemma one_NoDup (v : N) : NoDup [v].
Proof. now repeat constructor. Qed.

(** * Their minima *)

Lemma smallest_cube k : smallest k (cube k) (2 ^ k - k - 1).
Proof.
  assert (Fl : length (frees k) = S k) by (simpl; now rewrite map_length, seq_length).
  split.
  - apply reached with (cube k) (frees k).
    + intros v V%in_cube. apply (walk k (cube k) (fits k) input 0 k 0%N); auto; try apply in_cube.
      * apply reach_free. now left.
      * intros i [_ I]. repeat split; auto using bit_input.
      * intros u U A. apply fits_ext with k; auto with arith. easy.
    + constructor; [|apply inputs_NoDup]. intros (j & E%(f_equal (fun v => bit v j)) & _)%in_map_iff.
      revert E. bits. cases.
    + intros u F%in_frees. split; auto. apply in_cube. now destruct F as [->|(j & ? & ->)]; auto.
    + rewrite cube_length. lia.
  - intros l _ H. apply count_gates with (F := frees k) in H; auto using cube_NoDup.
    + rewrite cube_length in H. lia.
    + intros. now apply in_frees.
Qed.

Lemma reach_top k L v : incl (top k) L -> In v (top k) -> reach (S k) L v.
Proof.
  intros Sub. apply (walk (S k) L (fun v => In v (top k)) input 0 k (input k)); auto.
  - intros i [_ I]. repeat split; auto using bit_input. intros u [F B]%in_top. apply in_top.
    split; auto. bits. rewrite B. cases.
  - intros u [F B]%in_top A. apply fits_ext with (S k); auto. intros j J.
    destruct (Nat.eq_dec j k) as [->|]; [rewrite B; bits; cases|apply A; lia].
Qed.

Lemma top_input k : In (input k) (top k).
Proof. apply in_top. split; auto. bits. cases. Qed.

Lemma smallest_top k : smallest (S k) (top k) (2 ^ k - 1).
Proof.
  split.
  - apply reached with (top k) [input k]; auto using reach_top, incl_refl, one_NoDup.
    + intros v [<-|[]]. auto using top_input.
    + rewrite top_length. simpl. lia.
  - intros l _ H. apply count_gates with (F := [input k]) in H; auto using top_NoDup.
    + rewrite top_length in H. simpl in H. lia.
    + intros v [_ B]%in_top F. now rewrite (free_at _ _ _ F B).
Qed.

Lemma odd_gates k l : has_all (S k) l (odd_cube k) -> 2 ^ k + evens (S k) l <= S k + length l.
Proof.
  intros H. apply count_odd_gates with (F := map input (seq 0 (S k))) in H; auto using odd_cube_NoDup.
  - unfold odd_cube in H. now rewrite !map_length, cube_length, seq_length in H.
  - now intros v []%in_odd_cube.
  - intros v [_ P]%in_odd_cube [->|(j & J & ->)]; [|apply in_map, in_seq; lia].
    unfold parity in P. now rewrite dot_zero in P.
Qed.

Definition steps last lo count := map (fun i => input i (+) input last) (seq lo count).

Lemma reach_step n L last lo count i : incl (steps last lo count) L -> lo <= i < lo + count ->
  i < n -> last < n -> reach n L (input i (+) input last).
Proof.
  intros Sub I ? ?. apply reach_sum with (input i) (input last); auto.
  apply Sub, in_map_iff. exists i. now rewrite in_seq.
Qed.

Lemma smallest_odd_cube k : 1 <= k -> smallest (S k) (odd_cube k) (2 ^ k - 2).
Proof.
  destruct k as [|h]; [lia|]. intros _. set (k := S h). split.
  - apply reached with (odd_cube k ++ steps k 0 h) (map input (seq 0 (S k))); auto using inputs_NoDup.
    + intros v V%in_odd_cube. set (first := if bit v h then h else k).
      assert (first < S k) by (unfold first, k; destruct (bit v h); lia).
      apply (walk (S k) _ (fun w => odd (S k) w /\ bit w h = bit v h)
               (fun i => input i (+) input k) 0 h (input first)); auto.
      * intros w [W%in_odd_cube _]. auto.
      * intros i I. unfold k. split; [|split].
        -- apply reach_step with 0 h; auto using incl_appr, incl_refl; lia.
        -- intros w [W <-]. split; [apply odd_plus_two; auto; lia|]. bits. cases.
        -- intros. bits. cases.
      * intros w [W B] A. apply (odd_ext k); auto. intros j J. unfold k in J.
        destruct (Nat.eq_dec j h) as [->|]; [|apply A; lia].
        rewrite B. unfold first, k. destruct (bit v h); bits; cases.
    + intros v (j & <- & [_ J]%in_seq)%in_map_iff. rewrite in_app_iff, in_odd_cube. auto.
    + unfold odd_cube, steps. rewrite app_length, !map_length, !seq_length, cube_length. lia.
  - intros l P H. pose proof (odd_gates k l H). enough (S k <= evens (S k) l + 2) by lia.
    apply (triples_through any _ _ 0); auto with arith.
    intros. apply H, in_odd_cube. auto 6 with arith.
Qed.

(** Warren's code has the vectors with bit h, and one column c without it. *)

Lemma smallest_warren h c : fits (S h) c -> bit c 0 = true -> bit c 1 = true -> bit c h = false ->
  smallest (S h) (c :: top h) (2 ^ h).
Proof.
  intros F B0 B1 Bh. split.
  - apply reached with (c :: top h) [input h]; auto using one_NoDup.
    + assert (T : forall v, In v (top h) -> reach (S h) (c :: top h) v)
        by auto using reach_top, incl_tl, incl_refl.
      intros v [<-|]; auto. apply reach_sum with (c (+) input h) (input h); auto; [|by_bits].
      apply T, in_top. split; auto. bits. rewrite Bh. cases.
    + intros v [<-|[]]. auto using top_input.
    + simpl. rewrite top_length. lia.
  - intros l _ H. apply count_gates with (F := [input h]) in H.
    + simpl in H. rewrite top_length in H. lia.
    + constructor; auto using top_NoDup. intros [_ ?]%in_top. congruence.
    + intros v [<-|[_ B]%in_top] Fr; [now apply (not_free _ _ 0 1) in Fr|].
      now rewrite (free_at _ _ _ Fr B).
Qed.

Lemma odd_top_triple h a b : a < S (S h) -> b < S (S h) -> a <> h -> b <> h ->
  In (input h (+) input a (+) input b) (odd_top h).
Proof. intros. apply in_odd_top. split; auto 6. bits. cases. Qed.

Lemma reach_odd_top h L u v : incl (odd_top h) L -> incl (steps (S h) 1 (h - 1)) L ->
  In u (odd_top h) -> In v (odd_top h) -> bit v 0 = bit u 0 ->
  reach (S (S h)) L u -> reach (S (S h)) L v.
Proof.
  intros Sub St [U Bu]%in_odd_top V E R.
  apply (walk _ L (fun w => In w (odd_top h) /\ bit w 0 = bit u 0)
           (fun i => input i (+) input (S h)) 1 h u); auto. { intros w []. auto. }
  - intros i I. split; [|split].
    + apply reach_step with 1 (h - 1); auto; lia.
    + intros w [[W B]%in_odd_top <-]. rewrite in_odd_top. bits. rewrite B.
      split; [split; [apply odd_plus_two; auto; lia|]|]; cases.
    + intros. bits. cases.
  - intros w [[W B]%in_odd_top Z] A. apply (odd_ext (S h)); auto. intros j J.
    assert (j = 0 \/ j = h \/ 1 <= j < h) as [->|[->|]] by lia; auto. congruence.
Qed.

Lemma smallest_ext_warren h c : 2 <= h -> odd (S (S h)) c ->
  bit c 0 = true -> bit c 1 = true -> bit c h = false -> smallest (S (S h)) (c :: odd_top h) (2 ^ h + h).
Proof.
  intros H2 C B0 B1 Bh. set (n := S (S h)) in *. set (t := input h).
  assert (Len : length (odd_top h) = 2 ^ h) by (unfold odd_top; now rewrite map_length, top_length).
  assert (T : In t (odd_top h)). { apply in_odd_top. unfold t. split; auto. bits. cases. }
  assert (Near : forall j, j < 2 -> In (t (+) c (+) input j) (odd_top h)).
  { intros. apply in_odd_top. unfold t. split; [apply odd_three; auto; apply odd_input; lia|].
    bits. rewrite Bh. cases. }
  assert (Ft : free n t) by (apply free_input; lia).
  assert (Fj : forall j, j < 2 -> free n (input j)) by (intros; apply free_input; lia).
  split.
  - set (L := c :: t (+) c :: odd_top h ++ steps (S h) 1 (h - 1)).
    assert (Sub : incl (odd_top h) L) by (unfold L; intros v V; auto).
    assert (St : incl (steps (S h) 1 (h - 1)) L) by (unfold L; intros v V; auto).
    assert (First : forall v, In v (odd_top h) -> bit v 0 = false -> reach n L v).
    { intros v V Z. apply reach_odd_top with t; auto. rewrite Z. unfold t. bits. cases. }
    assert (Bridge : reach n L (t (+) c)).
    { apply reach_sum with (t (+) c (+) input 0) (input 0); unfold L; auto; [|by_bits].
      apply First; auto. unfold t. bits. rewrite B0. cases. }
    apply reached with L [t]; auto using one_NoDup.
    + intros v [<-|V]. { apply reach_sum with (t (+) c) t; unfold L; auto. by_bits. }
      destruct (bit v 0) eqn:Z; auto. apply reach_odd_top with (t (+) c (+) input 1); auto.
      * rewrite Z. unfold t. bits. rewrite B0. cases.
      * apply reach_sum with (t (+) c) (input 1); auto.
    + intros v [<-|[]]. auto.
    + unfold L, steps. simpl. rewrite app_length, map_length, seq_length. lia.
  - intros l P H. assert (n <= evens n l + 2).
    { apply (triples_through any _ _ h); auto; [lia|]. intros a b A B D. apply H. right.
      inversion D. simpl in *. apply odd_top_triple; intuition. }
    apply count_odd_gates with (F := [t]) in H.
    + simpl length in H. lia.
    + constructor; [intros [_ ?]%in_odd_top; congruence|].
      apply (with_NoDup (S h)); [apply in_top|apply top_NoDup].
    + intros v [<-|[[] _]%in_odd_top]; auto. apply C.
    + intros v [<-|[_ B]%in_odd_top] Fr; [now apply (not_free _ _ 0 1) in Fr|].
      now rewrite (free_at _ _ _ Fr B).
Qed.

(** * The matrices have those vectors *)

Lemma packed_last w b : packed (S (length w)) (w ++ [b]) = with_bit (length w) b (packed (length w) w).
Proof.
  apply vector_ext. intros j. rewrite bit_with. unfold packed, entry. bits.
  cases; (rewrite nth_middle || rewrite app_nth1 by lia); btauto.
Qed.

Lemma vectors_extended M : rectangular M -> vectors (extended M) = map (odded (width M)) (vectors M).
Proof.
  intros R. unfold vectors. simpl. rewrite !map_map. apply map_ext_in. intros w <-%R.
  unfold made_odd, odded. now rewrite packed_last, parity_packed, Nat.negb_odd.
Qed.

Lemma same_extended M B : rectangular M -> same (width M) (vectors M) B ->
  same (S (width M)) (vectors (extended M)) (map (odded (width M)) B).
Proof.
  intros R [Sub Sup]. rewrite vectors_extended by auto. split; [now apply incl_map|].
  intros v (u & <- & [|F]%Sup)%in_map_iff; auto using in_map. right. unfold odded, parity.
  destruct F as [->|(j & J & ->)]; rewrite ?dot_zero, ?dot_input; simpl; auto.
Qed.

Theorem hadamard_minimum k : minimum (hadamard k) (2 ^ k - k - 1).
Proof. apply minimum_of with (cube k); [apply same_refl|apply smallest_cube]. Qed.

Theorem punctured_minimum k : 1 <= k -> minimum (punctured_hadamard k) (2 ^ k - 2).
Proof.
  intros. apply minimum_of with (odd_cube k); [|now apply smallest_odd_cube].
  apply (same_extended (hadamard k)); [intros w; apply in_words|apply same_refl].
Qed.

Theorem nonsys_minimum k : minimum (punctured_hadamard_nonsys k) (2 ^ k - 1).
Proof.
  apply minimum_of with (top k); [|apply smallest_top].
  replace (top k) with (vectors (punctured_hadamard_nonsys k)); [apply same_refl|].
  unfold top, cube, vectors. cbn [rows width hadamard punctured_hadamard_nonsys]. rewrite !map_map.
  apply map_ext_in. intros w <-%in_words. apply packed_last.
Qed.

Lemma hamming_rectangular k : rectangular (hamming_columns k).
Proof. now intros w [W%in_words _]%filter_In. Qed.

Lemma hamming_same k : same k (vectors (hamming_columns k)) (cube k).
Proof.
  split; [apply incl_map, incl_filter|]. intros v (w & <- & W)%in_map_iff.
  destruct (le_lt_dec (weight w) 1); [right; now apply light_is_free|left].
  apply in_map, filter_In. split; auto. now apply Nat.leb_le.
Qed.

Lemma weight_rev w : weight (rev w) = weight w.
Proof. induction w; auto. simpl rev. rewrite weight_app, IHw. destruct a; unfold weight; simpl; lia. Qed.

Definition ones h := pack h (fun _ => true).

Lemma warren_vectors h : vectors (warren_columns (S h)) =
  ones h :: map (fun w => with_bit h true (packed h (rev w))) (at_least 1 (words h)).
Proof.
  unfold vectors. cbn [rows width warren_columns map]. replace (S h - 1) with h by lia. f_equal.
  - pose proof (packed_last (repeat true h) false) as E. rewrite repeat_length in E. rewrite E.
    unfold ones, packed, with_bit, entry. by_bits. cases.
    now rewrite nth_indep with (d' := true), nth_repeat by now rewrite repeat_length.
  - rewrite map_map. apply map_ext_in. intros w [<-%in_words _]%filter_In.
    rewrite <- rev_length. apply packed_last.
Qed.

Lemma warren_rectangular h : rectangular (warren_columns (S h)).
Proof.
  intros row [<-|(w & <- & [W%in_words _]%filter_In)%in_map_iff];
    rewrite app_length, ?repeat_length, ?rev_length; simpl in *; lia.
Qed.

Lemma warren_same h : same (S h) (vectors (warren_columns (S h))) (ones h :: top h).
Proof.
  rewrite warren_vectors. split.
  - intros v [<-|(w & <- & _)%in_map_iff]; auto. right. apply in_map, in_cube, fits_pack.
  - intros v [<-|(u & <- & (w & <- & W%in_words)%in_map_iff)%in_map_iff]; auto.
    cbn [width hadamard]. destruct (le_lt_dec 1 (weight w)).
    + left. right. apply in_map_iff. exists (rev w). rewrite rev_involutive. split; auto.
      apply filter_In. rewrite in_words, rev_length, weight_rev, Nat.leb_le. auto.
    + right. rewrite <- W, <- packed_last. apply light_is_free. rewrite weight_app.
      change (weight [true]) with 1. lia.
Qed.

(** * Reversing *)

(** Each input is in a member of weight 2 or more. *)
Definition wide n (B : list N) :=
  forall j, j < n -> exists v i, In v B /\ i <> j /\ bit v i = true /\ bit v j = true.

Lemma wide_pairs n t B : 2 <= n -> t < n ->
  (forall j, j < n -> j <> t -> exists v, In v B /\ bit v t = true /\ bit v j = true) -> wide n B.
Proof.
  intros ? T H j J. destruct (Nat.eq_dec j t) as [->|D].
  - assert (exists i, i < n /\ i <> t) as (i & I & D) by (exists (if t =? 0 then 1 else 0); cases).
    destruct (H i I D) as (v & ? & ? & ?). exists v, i. auto.
  - destruct (H j J D) as (v & ? & ? & ?). exists v, t. auto.
Qed.

Lemma wide_top h B : 1 <= h -> incl (top h) B -> wide (S h) B.
Proof.
  intros ? Sub. apply wide_pairs with h; try lia. intros j ? ?. exists (input h (+) input j).
  split; [apply Sub, in_top; split; auto|split]; bits; cases.
Qed.

Lemma wide_odd_top h B : 1 <= h -> incl (odd_top h) B -> wide (S (S h)) B.
Proof.
  intros ? Sub. apply wide_pairs with h; try lia. intros j ? ?.
  exists (input h (+) input j (+) input (if j =? 0 then S h else 0)).
  destruct (Nat.eqb_spec j 0); (split; [apply Sub, odd_top_triple; lia|split]); bits; cases.
Qed.

Lemma wide_columns M B : same (width M) (vectors M) B -> wide (width M) B -> no_zero_column M.
Proof.
  intros [_ S] W j J. destruct (W j J) as (v & i & [(row & <- & I)%in_map_iff|F]%S & D & Bi & Bj).
  - rewrite <- Bj, bit_packed by auto. now apply (in_map (fun row => entry row j)).
  - now apply (not_free _ _ i j) in F.
Qed.

Lemma nonzero_rows M : ~ In 0%N (vectors M) -> no_zero_column (transpose M).
Proof.
  intros H i I. set (row := nth i (rows M) []). unfold column. simpl rows. rewrite map_map.
  destruct (in_dec bool_dec true (map (fun j => entry (column M j) i) (seq 0 (width M)))) as [|No]; auto.
  destruct H. apply in_map_iff. exists row. split; [|now apply nth_In].
  unfold packed. by_bits. cases. destruct (entry row j) eqn:E; auto. destruct No.
  apply in_map_iff. exists j. rewrite entry_column, in_seq. intuition.
Qed.

Lemma extended_nonzero M : rectangular M -> ~ In 0%N (vectors (extended M)).
Proof.
  intros R. rewrite vectors_extended, in_odded by auto using vectors_fit.
  intros [[_ P] _]. unfold parity in P. now rewrite dot_zero in P.
Qed.

Lemma reversed_minimum M B s t : same (width M) (vectors M) B -> smallest (width M) B s ->
  wide (width M) B -> ~ In 0%N (vectors M) -> t = s + height M - width M -> minimum (transpose M) t.
Proof.
  intros S Sm W Z ->. destruct (transposition_principle M s) as (t & T & <-);
    eauto using wide_columns, nonzero_rows, minimum_of. now rewrite Nat.add_sub.
Qed.

Lemma height_extended M : height (extended M) = height M.
Proof. apply map_length. Qed.

Theorem hamming_minimum k : 2 <= k -> minimum (hamming k) (2 ^ (k + 1) - 3 * k - 2).
Proof.
  intros K. apply reversed_minimum with (cube k) (2 ^ k - k - 1);
    [apply hamming_same|apply smallest_cube|..].
  - destruct k; [lia|]. apply wide_top; [lia|]. now intros v [F%in_cube _]%in_top.
  - intros Z. apply heavy_rows_not_free in Z; auto using hamming_rectangular. { apply Z. now left. }
    now intros w [_ W%Nat.leb_le]%filter_In.
  - pose proof (heavy_words k). rewrite Nat.pow_add_r. unfold height. cbn [rows width hamming_columns].
    change (2 ^ 1) with 2. lia.
Qed.

Lemma ext_hamming_same k : same (S k) (vectors (extended (hamming_columns k))) (odd_cube k).
Proof. apply (same_extended (hamming_columns k)); auto using hamming_rectangular, hamming_same. Qed.

Theorem ext_hamming_minimum k : 2 <= k -> minimum (ext_hamming k) (2 ^ (k + 1) - 2 * k - 4).
Proof.
  intros K. apply reversed_minimum with (odd_cube k) (2 ^ k - 2);
    [apply ext_hamming_same|apply smallest_odd_cube; lia|..].
  - destruct k; [lia|]. apply wide_odd_top; [lia|]. now intros v [O%in_odd_cube _]%in_odd_top.
  - apply extended_nonzero, hamming_rectangular.
  - pose proof (heavy_words k). rewrite Nat.pow_add_r, height_extended. unfold height.
    cbn [rows width hamming_columns extended]. change (2 ^ 1) with 2. lia.
Qed.

Lemma warren_height h : height (warren_columns (S h)) = 2 ^ h.
Proof.
  unfold height. cbn [rows warren_columns length]. rewrite map_length, <- nonzero_words.
  replace (S h - 1) with h; lia.
Qed.

Theorem shortened_minimum k : 3 <= k -> minimum (shortened_hamming k) (2 ^ k - k).
Proof.
  destruct k as [|h]; [lia|]. intros K.
  apply reversed_minimum with (ones h :: top h) (2 ^ h); [apply warren_same|..].
  - apply smallest_warren; [intros j J|..]; unfold ones; bits; cases.
  - apply wide_top; auto using incl_tl, incl_refl. lia.
  - intros [Z%(f_equal (fun v => bit v 0))|[_ Z]%in_top]%warren_same; [|easy].
    revert Z. unfold ones. bits. cases.
  - rewrite warren_height. cbn [Nat.pow width warren_columns]. lia.
Qed.

Theorem ext_shortened_minimum k : 3 <= k -> minimum (ext_shortened_hamming k) (2 ^ k - 2).
Proof.
  destruct k as [|h]; [lia|]. intros K.
  apply reversed_minimum with (odded (S h) (ones h) :: odd_top h) (2 ^ h + h).
  - apply (same_extended _ (ones h :: top h) (warren_rectangular h)), warren_same.
  - apply smallest_ext_warren; [lia|apply odded_odd; intros j J|..]; unfold odded; rewrite ?bit_with;
      unfold ones; bits; cases.
  - apply wide_odd_top; auto using incl_tl, incl_refl. lia.
  - apply extended_nonzero, warren_rectangular.
  - rewrite height_extended, warren_height. cbn [Nat.pow width warren_columns extended]. lia.
Qed.
