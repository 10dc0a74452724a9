(** The parity lemma of encodings/parity.md. A block is named by its first input. *)

From Boundcheck Require Export Programs.

Definition on n (block : nat -> nat) b := dot n (fun j => block j =? b).
Definition evens n (l : list N) := length (filter (fun v => negb (parity n v)) l).
Definition leaders n (block : nat -> nat) := count n (fun j => block j =? j).
Definition named (block : nat -> nat) := forall j, block j <= j /\ block (block j) = block j.

(** An even vector is even on each block, and an odd one is odd on just one. *)
Definition respects n block v := exists home, forall b, on n block b v = parity n v && (b =? home).

Definition merged (block : nat -> nat) p q j := if block j =? q then p else block j.

Lemma on_merged n block p q b v : p <> q -> on n (merged block p q) b v =
  xorb (negb (b =? q) && on n block b v) ((b =? p) && on n block q v).
Proof.
  intros D. unfold on, dot, merged. induction n; simpl; [|rewrite IHn]; [btauto|].
  generalize (sum n (fun j => (block j =? b) && bit v j)), (sum n (fun j => (block j =? q) && bit v j)).
  intros. destruct (Nat.eqb_spec (block n) q); cases.
Qed.

Lemma respects_merged n block p q v : p <> q -> respects n block v -> respects n (merged block p q) v.
Proof.
  intros D (home & H). exists (if home =? q then p else home). intros b.
  rewrite on_merged, !H by auto. destruct (Nat.eqb_spec home q); cases.
Qed.

Lemma merge n block p q v : named block -> p < q -> block p = p ->
  (forall b, on n block b v = xorb (b =? p) (b =? q)) -> parity n v = false ->
  exists coarser, named coarser /\ leaders n block <= S (leaders n coarser) /\
    respects n coarser v /\ forall u, respects n block u -> respects n coarser u.
Proof.
  intros Nm L P V E. exists (merged block p q). split; [|split; [|split]].
  - intros j. destruct (Nm j) as [? I]. unfold merged.
    destruct (Nat.eqb_spec (block j) q); rewrite ?P, ?I; cases.
  - transitivity (total n (fun j => Nat.b2n (merged block p q j =? j) + if j =? q then 1 else 0)).
    + apply total_le. intros j _. unfold merged. destruct (Nat.eqb_spec (block j) q); cases; simpl; lia.
    + rewrite total_add, total_only. unfold leaders, count. cases.
  - exists 0. intros b. rewrite on_merged, !V, E by lia. cases.
  - intros u. apply respects_merged. lia.
Qed.

Lemma home_leads n block b v : named block -> on n block b v = true -> block b = b.
Proof. intros Nm (j & _ & [<-%Nat.eqb_eq _]%andb_prop)%sum_some. apply Nm. Qed.

Lemma add_gate n block u v : named block -> respects n block u -> respects n block v ->
  exists coarser, named coarser /\
    leaders n block <= Nat.b2n (negb (parity n (u (+) v))) + leaders n coarser /\
    respects n coarser (u (+) v) /\ forall w, respects n block w -> respects n coarser w.
Proof.
  intros Nm (p & U) (q & V).
  assert (X : forall b, on n block b (u (+) v) = xorb (parity n u && (b =? p)) (parity n v && (b =? q))).
  { intros. rewrite <- U, <- V. apply dot_xor. }
  assert (E : parity n (u (+) v) = xorb (parity n u) (parity n v)) by apply dot_xor.
  assert (Same : respects n block (u (+) v) -> exists coarser, named coarser /\
    leaders n block <= Nat.b2n (negb (parity n (u (+) v))) + leaders n coarser /\
    respects n coarser (u (+) v) /\ forall w, respects n block w -> respects n coarser w).
  { exists block. intuition. }
  destruct (parity n u); [destruct (parity n v)|].
  - destruct (lt_eq_lt_dec p q) as [[L| <-]|L].
    + rewrite E. apply merge with p q; auto. apply (home_leads n block p u); auto. rewrite U. cases.
    + apply Same. exists p. intros. rewrite X, E. btauto.
    + rewrite E. apply merge with q p; auto; [|intros; rewrite X; btauto].
      apply (home_leads n block q v); auto. rewrite V. cases.
  - apply Same. exists p. intros. rewrite X, E. btauto.
  - apply Same. exists q. intros. rewrite X, E. btauto.
Qed.

Theorem partition_lemma ok n l : program ok n l ->
  exists block, named block /\ n <= evens n l + leaders n block /\
                forall v, has n l v -> respects n block v.
Proof.
  induction 1 as [|l a b _ (block & Nm & L & R) A B _].
  - exists (fun j => j). split; [now split|split].
    + unfold leaders, count. rewrite total_ext with (g := fun _ => 1), total_const; [lia|].
      intros. now cases.
    + unfold respects, on, parity. intros v [[->|(j & J & ->)]|[]]; [exists 0|exists j]; intros;
        rewrite ?dot_zero, ?dot_input; auto. cases.
  - destruct (add_gate n block a b) as (coarser & ? & L' & ? & Old); auto.
    exists coarser. split; auto. split.
    + unfold evens in *. simpl. destruct (parity n (a (+) b)); simpl in *; lia.
    + intros v [|[<-|]]; auto; apply Old, R; [left|right]; auto.
Qed.

Lemma one_block n block v p q : respects n block v ->
  on n block p v = true -> on n block q v = true -> p = q.
Proof. intros (home & H). rewrite !H. destruct (parity n v); simpl; cases. Qed.

Lemma count_odd_gates n l T F : NoDup T -> has_all n l T ->
  (forall v, In v T -> parity n v = true) -> (forall v, In v T -> free n v -> In v F) ->
  length T + evens n l <= length F + length l.
Proof.
  intros D H O I. rewrite <- (filter_split (parity n) l). unfold evens.
  enough (length T <= length F + length (filter (parity n) l)) by lia.
  apply (count_gates n); auto. intros v V. destruct (H v V); [left|right; apply filter_In]; auto.
Qed.

(** With three blocks, some sum of t and two more inputs would be odd on each. *)
Theorem triples_through ok n l t : program ok n l -> t < n ->
  (forall a b, a < n -> b < n -> NoDup [t; a; b] -> has n l (input t (+) input a (+) input b)) ->
  n <= evens n l + 2.
Proof.
  intros (block & _ & L & R)%partition_lemma T H. enough (leaders n block <= 2) by lia.
  set (others := filter (fun j => (block j =? j) && negb (j =? block t)) (seq 0 n)).
  assert (leaders n block <= length (block t :: others)).
  { unfold leaders. rewrite count_filter. apply NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
    intros j [J E]%filter_In. destruct (Nat.eq_dec (block t) j); [now left|right].
    apply filter_In. rewrite E. split; cases. }
  assert (D : NoDup others) by apply NoDup_filter, seq_NoDup.
  assert (I : forall j, In j others -> j < n /\ block j = j /\ j <> block t).
  { intros j [J%in_seq E]%filter_In. revert E. cases; easy. }
  destruct others as [|a [|b ?]]; simpl in *; try lia.
  destruct (I a) as (A & Ea & Da), (I b) as (B & Eb & Db); auto.
  assert (a <> b) by (inversion D; simpl in *; intuition).
  enough (a = b) by easy. apply (one_block n block (input t (+) input a (+) input b)).
  - apply R, H; auto. repeat constructor; simpl; intuition congruence.
  - unfold on. rewrite !dot_xor, !dot_input, Ea, Eb by auto. cases.
  - unfold on. rewrite !dot_xor, !dot_input, Ea, Eb by auto. cases.
Qed.

Theorem parity_bound M most : rectangular M -> NoDup (rows M) ->
  (forall row, In row (rows M) -> 2 <= weight row /\ Nat.odd (weight row) = true) ->
  (forall block, named block -> (forall v, In v (vectors M) -> respects (width M) block v) ->
                 leaders (width M) block <= most) ->
  needs M (height M + width M - most).
Proof.
  intros R D W H. apply needs_by_programs. intros l (block & Nm & L & B)%partition_lemma T.
  specialize (H block Nm (fun v V => B v (T v V))).
  apply count_odd_gates with (F := []) in T; auto using vectors_NoDup.
  - unfold vectors, height in *. rewrite map_length in T. simpl in T. lia.
  - intros v (row & <- & I)%in_map_iff. rewrite <- (R row I), parity_packed. now apply W.
  - intros v. apply heavy_rows_not_free; auto. apply W.
Qed.

Lemma leaders_blocks n block : leaders n block <= blocks n block.
Proof.
  unfold leaders. rewrite count_filter. apply NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
  intros j [J <-%Nat.eqb_eq]%filter_In. now apply nodup_In, in_map.
Qed.

Lemma on_packed n block b row : on n block b (packed n row) = odd_on n block row b.
Proof. apply sum_ext. intros. now rewrite bit_packed. Qed.

Theorem parity_by_blocks M most : rectangular M -> NoDup (rows M) ->
  (forall row, In row (rows M) -> 2 <= weight row /\ Nat.odd (weight row) = true) ->
  (forall block,
     (forall row p q, In row (rows M) ->
        odd_on (width M) block row p = true -> odd_on (width M) block row q = true -> p = q) ->
     blocks (width M) block <= most) ->
  needs M (height M + width M - most).
Proof.
  intros R D W H. apply parity_bound; auto. intros block _ Re. rewrite leaders_blocks. apply H.
  intros row p q I. rewrite <- !on_packed. now apply one_block, Re, in_map.
Qed.
