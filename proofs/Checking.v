(** Checking a certificate by computation. An export ends with [certified] or [certified_within]. *)

From Boundcheck Require Export Parity Transposition.

(** * The circuit *)

Fixpoint run_list {A} (op : A -> A -> A) d signals gs :=
  match gs with
  | [] => signals
  | (a, b) :: later => run_list op d (signals ++ [op (nth a signals d) (nth b signals d)]) later
  end.

Lemma run_list_nth {A} (op : A -> A -> A) d gs : forall n signals x, length signals = n -> wired n gs ->
  (forall j, j < n -> nth j signals d = x j) ->
  forall s, s < n + length gs -> nth s (run_list op d signals gs) d = run op n gs x s.
Proof.
  induction gs as [|[a b] gs IH]; simpl; intros n signals x <- W X s S. { apply X. lia. }
  apply IH; try tauto; try lia. { rewrite app_length. simpl. lia. }
  intros j J. cases; [rewrite nth_middle, !X; tauto|rewrite app_nth1 by lia; apply X; lia].
Qed.

Definition results {A} (op : A -> A -> A) d n c x :=
  let signals := run_list op d (map x (seq 0 n)) (gates c) in
  map (read d (fun s => nth s signals d)) (outputs c).

Lemma results_right {A} (op : A -> A -> A) d n c x : connected n c ->
  results op d n c x = map (read d (run op n (gates c) x)) (outputs c).
Proof.
  intros [W O]. apply map_ext_in. intros [s|] I; auto. apply run_list_nth; auto.
  - now rewrite map_length, seq_length.
  - intros. rewrite nth_tabled. cases.
Qed.

Fixpoint well_wired n gs (os : list (option nat)) :=
  match gs with
  | [] => forallb (read true (fun s => s <? n)) os
  | (a, b) :: later => (a <? n) && (b <? n) && well_wired (S n) later os
  end.

Lemma well_wired_right c n : well_wired n (gates c) (outputs c) = true -> connected n c.
Proof.
  unfold connected, size. revert n. induction (gates c) as [|[a b] gs IH]; intros n; simpl.
  - rewrite forallb_forall, Nat.add_0_r. split; auto. intros s I. now apply Nat.ltb_lt, (H _ I).
  - rewrite !andb_true_iff, !Nat.ltb_lt, <- Nat.add_succ_comm. intros [? ?%IH]. tauto.
Qed.

Definition simulates c M :=
  well_wired (width M) (gates c) (outputs c) &&
  if list_eq_dec N.eq_dec (results N.lxor 0%N (width M) c input) (vectors M) then true else false.

Lemma simulates_right c M : simulates c M = true -> computes c M.
Proof.
  intros [C%well_wired_right E]%andb_prop. apply computes_vectors. split; auto.
  destruct list_eq_dec as [<-|]; [|easy]. symmetry. now apply results_right.
Qed.

(** * Searching the partitions *)

Definition times b (labels : list nat) := fold_right (fun label => xorb (label =? b)) false labels.
Definition members n v := filter (bit v) (seq 0 n).

Definition torn (block : nat -> nat) target :=
  let labels := map block target in
  match filter (fun b => times b labels) labels with
  | [] => false
  | p :: others => existsb (fun q => negb (p =? q)) others
  end.

(** The first i inputs are placed. A level has the targets that end at the next input. *)
Fixpoint refutes most levels i (block : nat -> nat) :=
  if leaders i block + length levels <=? most then true else
  match levels with
  | [] => false
  | level :: later =>
      forallb (fun b => let more := fun j => if j =? i then b else block j in
                        if existsb (torn more) level then true else refutes most later (S i) more)
              (i :: filter (fun b => block b =? b) (seq 0 i))
  end.

Definition level (targets : list (list nat)) i := filter (fun one => list_max one =? i) targets.

Lemma times_members n block b v : times b (map block (members n v)) = on n block b v.
Proof.
  assert (App : forall l m, times b (l ++ m) = xorb (times b l) (times b m)).
  { induction l; simpl; intros; rewrite ?IHl; [now destruct times|btauto]. }
  unfold members, on, dot. induction n; auto. rewrite seq_S, filter_app, map_app, App, IHn. simpl.
  destruct (bit v n); simpl; btauto.
Qed.

Lemma not_torn n block v : respects n block v -> torn block (members n v) = false.
Proof.
  intros R. unfold torn. destruct (filter _ (map _ _)) as [|p others] eqn:E; auto.
  assert (O : forall q, In q (p :: others) -> on n block q v = true).
  { rewrite <- E. intros q [_ Q]%filter_In. now rewrite <- times_members. }
  apply not_true_is_false. intros (q & Q & D)%existsb_exists.
  rewrite (one_block n block v p q), Nat.eqb_refl in D; auto using in_eq, in_cons. easy.
Qed.

Lemma leaders_more block i k : leaders (i + k) block <= leaders i block + k.
Proof.
  unfold leaders, count. rewrite Nat.add_comm. induction k; simpl; [|destruct (_ =? _); simpl]; lia.
Qed.

Lemma refutes_right most block targets : named block ->
  (forall one, In one targets -> torn block one = false) ->
  forall k i guess, (forall j, j < i -> guess j = block j) ->
  refutes most (map (level targets) (seq i k)) i guess = true -> leaders (i + k) block <= most.
Proof.
  intros Nm Whole. induction k as [|k IH]; intros i guess G; cbn [seq map refutes];
    (replace (leaders i guess) with (leaders i block) by (apply count_ext; intros; now rewrite G));
    cbn [length]; rewrite ?map_length, ?seq_length;
    (destruct Nat.leb eqn:Le; [intros _; apply Nat.leb_le in Le; now rewrite leaders_more|]); [easy|].
  rewrite forallb_forall. intros H. specialize (H (block i)). cbv zeta in H.
  set (more := fun j => if j =? i then block i else guess j) in H.
  assert (M : forall j, j < S i -> more j = block j) by (intros; unfold more; cases; apply G; lia).
  rewrite <- Nat.add_succ_comm. apply (IH _ more M). destruct existsb eqn:E in H.
  - apply existsb_exists in E as (one & [I%Whole Max%Nat.eqb_eq]%filter_In & T).
    unfold torn in *. rewrite (map_ext_in more block) in T; [congruence|].
    apply Nat.eq_le_incl, list_max_le in Max. rewrite Forall_forall in Max. intros j J%Max. apply M. lia.
  - apply H. destruct (Nm i) as [? Id], (Nat.eq_dec i (block i)); [now left|right].
    apply filter_In. rewrite in_seq, G, Id, Nat.eqb_refl; lia.
Qed.

(** * Arguments *)

(** Rows are numbered from 0. [Parity most listed] says that those rows allow at most so many blocks. *)
Inductive argument :=
| Counting
| Parity (most : nat) (listed : list N)
| Subset (kept : list N) (next : argument)
| Transposed (next : argument).

Definition keep M kept :=
  {| width := width M; rows := map (fun i => nth (N.to_nat i) (rows M) []) kept |}.

Fixpoint distinct l := match l with [] => true | v :: l => negb (existsb (N.eqb v) l) && distinct l end.

Definition all_targets M :=
  distinct (vectors M) && forallb (fun row => (length row =? width M) && (2 <=? weight row)) (rows M).

Definition few_blocks M most listed :=
  let targets := map (members (width M)) (vectors (keep M listed)) in
  refutes most (map (level targets) (seq 0 (width M))) 0 (fun j => j).

(** The gates that an argument shows, which is 0 if a step fails. *)
Fixpoint shown a M :=
  match a with
  | Counting => if all_targets M then height M else 0
  | Parity most listed =>
      if all_targets M && forallb (fun row => Nat.odd (weight row)) (rows M) && few_blocks M most listed
      then height M + width M - most else 0
  | Subset kept next => shown next (keep M kept)
  | Transposed next => shown next (transpose M) + used M - height M
  end.

Lemma all_targets_right M : all_targets M = true ->
  rectangular M /\ NoDup (rows M) /\ forall row, In row (rows M) -> 2 <= weight row.
Proof.
  intros [D H]%andb_prop. rewrite forallb_forall in H. split; [|split].
  - now intros row [L%Nat.eqb_eq _]%H%andb_prop.
  - apply (NoDup_map_inv (packed (width M))). fold (vectors M).
    induction (vectors M) as [|v l IH]; constructor; apply andb_prop in D as [V%negb_true_iff D]; auto.
    intros I. apply not_true_iff_false in V. apply V, existsb_exists. eauto using N.eqb_refl.
  - now intros row [_ W%Nat.leb_le]%H%andb_prop.
Qed.

Theorem shown_right a : forall M, needs M (shown a M).
Proof.
  induction a as [|most listed|kept a IH|a IH]; intros M; cbn [shown].
  - destruct all_targets eqn:E; [|intros c _; lia]. apply counting_rule; now apply all_targets_right.
  - destruct (_ && _) eqn:E; [|intros c _; lia].
    apply andb_prop in E as [[(R & D & W)%all_targets_right O]%andb_prop F]. rewrite forallb_forall in O.
    apply parity_bound; auto. intros block Nm Re.
    apply (refutes_right most block) in F; auto; [|easy].
    intros one (v & <- & (row & <- & (i & <- & _)%in_map_iff)%in_map_iff)%in_map_iff. apply not_torn.
    simpl width. destruct (nth_in_or_default (N.to_nat i) (rows M) []) as [I| ->]; [now apply Re, in_map|].
    exists 0. intros b. unfold on, parity. replace (packed _ []) with 0%N; [now rewrite !dot_zero|].
    unfold packed. by_bits. rewrite entry_nil. btauto.
  - intros c C. destruct (other_outputs c M (keep M kept)) as (d & D%IH & G & _); auto.
    + intros row (i & <- & _)%in_map_iff. destruct (nth_in_or_default (N.to_nat i) (rows M) []) as [| ->]; auto.
    + unfold size in *. now rewrite <- G.
  - intros c (d & D%IH & L)%reversed. lia.
Qed.

Definition checks a M c lower upper := simulates c M && (size c =? upper) && (lower <=? shown a M).

Theorem certified a M c lower upper : checks a M c lower upper = true ->
  computes c M /\ size c = upper /\ forall other, computes other M -> lower <= size other.
Proof.
  intros [[C%simulates_right S%Nat.eqb_eq]%andb_prop L%Nat.leb_le]%andb_prop.
  split; [|split]; auto. intros other O%(shown_right a). lia.
Qed.

Definition checks_within a M c lower upper D :=
  checks a M c lower upper && (list_max (results (fun a b => S (max a b)) 0 (width M) c (fun _ => 0)) <=? D).

Theorem certified_within a M c lower upper D : checks_within a M c lower upper D = true ->
  computes c M /\ size c = upper /\ depth (width M) c <= D /\
  forall other, computes other M -> depth (width M) other <= D -> lower <= size other.
Proof.
  intros [(C & S & L)%certified De%Nat.leb_le]%andb_prop.
  rewrite results_right in De by (split; apply C). auto 6.
Qed.
