(** Sums, counts, and vectors as numbers whose bit j stands for input j. *)

From Coq Require Export Btauto Lia NArith.
From Boundcheck Require Export Definitions.

Ltac cases :=
  repeat match goal with
         | |- context [?a =? ?b] => destruct (Nat.eqb_spec a b)
         | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b)
         end;
  subst; try lia; try congruence; try btauto.

(** * Lists *)

Lemma NoDup_app {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> In a m -> False) -> NoDup (l ++ m).
Proof.
  induction 1; simpl; intros; auto. constructor; [rewrite in_app_iff; intros []|]; eauto.
Qed.

Lemma NoDup_map_on {A B} (f : A -> B) l :
  (forall a b, In a l -> In b l -> f a = f b -> a = b) -> NoDup l -> NoDup (map f l).
Proof.
  intros I D. induction D; simpl in *; constructor; auto.
  rewrite in_map_iff. intros (y & E & Y). apply I in E; subst; auto.
Qed.

Lemma filter_split {A} (f : A -> bool) l :
  length (filter f l) + length (filter (fun a => negb (f a)) l) = length l.
Proof. induction l; simpl; auto. destruct (f a); simpl; lia. Qed.

Lemma nth_tabled {A} (f : nat -> A) n j d : nth j (map f (seq 0 n)) d = if j <? n then f j else d.
Proof.
  cases.
  - rewrite nth_indep with (d' := f 0), map_nth, seq_nth; auto. now rewrite map_length, seq_length.
  - apply nth_overflow. now rewrite map_length, seq_length.
Qed.

Lemma choices {A B} (f : A -> B) (P : A -> Prop) l :
  (forall b, In b l -> exists a, P a /\ f a = b) ->
  exists m, (forall a, In a m -> P a) /\ map f m = l.
Proof.
  induction l as [|b l IH]; intros H. { now exists []. }
  destruct IH as (m & M & <-). { intros; apply H; now right. }
  destruct (H b) as (a & ? & <-). { now left. }
  exists (a :: m). split; auto. intros ? [<-|]; auto.
Qed.

(** * Sums *)

Fixpoint total n (f : nat -> nat) := match n with 0 => 0 | S j => total j f + f j end.
Definition count n (f : nat -> bool) := total n (fun j => Nat.b2n (f j)).

Lemma total_le n f g : (forall j, j < n -> f j <= g j) -> total n f <= total n g.
Proof. induction n; simpl; intros; auto. apply Nat.add_le_mono; auto. Qed.

Lemma total_ext n f g : (forall j, j < n -> f j = g j) -> total n f = total n g.
Proof. induction n; simpl; intros H; auto. rewrite IHn, H; auto. Qed.

Lemma total_const n c : total n (fun _ => c) = n * c.
Proof. induction n; simpl; lia. Qed.

Lemma total_add n f g : total n (fun j => f j + g j) = total n f + total n g.
Proof. induction n; simpl; lia. Qed.

Lemma total_only n a f : total n (fun j => if j =? a then f j else 0) = if a <? n then f a else 0.
Proof. induction n; cbn [total]; [|rewrite IHn]; cases. Qed.

Lemma total_update n a f g :
  a < n -> (forall j, j <> a -> g j = f j) -> total n g + f a = total n f + g a.
Proof.
  intros A H. transitivity (total n (fun j => g j + if j =? a then f j else 0)).
  - rewrite total_add, total_only. cases.
  - rewrite total_ext with (g := fun j => f j + if j =? a then g j else 0).
    + rewrite total_add, total_only. cases.
    + intros j _. specialize (H j). cases.
Qed.

Lemma total_shift n f : total (S n) f = f 0 + total n (fun j => f (S j)).
Proof. induction n; simpl in *; lia. Qed.

Lemma count_ext n f g : (forall j, j < n -> f j = g j) -> count n f = count n g.
Proof. intros H. apply total_ext. intros. now rewrite H. Qed.

Lemma count_none n : count n (fun _ => false) = 0.
Proof. unfold count. rewrite total_const. simpl. lia. Qed.

Lemma count_filter n f : count n f = length (filter f (seq 0 n)).
Proof.
  unfold count. induction n; auto. rewrite seq_S, filter_app, app_length. simpl.
  destruct (f n); simpl; lia.
Qed.

Lemma sum_ext n f g : (forall j, j < n -> f j = g j) -> sum n f = sum n g.
Proof. induction n; simpl; intros; f_equal; auto. Qed.

Lemma sum_none n f : (forall j, j < n -> f j = false) -> sum n f = false.
Proof. induction n; simpl; intros H; auto. rewrite IHn, H; auto. Qed.

Lemma sum_xor n f g h :
  (forall j, j < n -> h j = xorb (f j) (g j)) -> sum n h = xorb (sum n f) (sum n g).
Proof. induction n; simpl; intros H; auto. rewrite IHn, H; auto. btauto. Qed.

Lemma sum_only n a f : a < n -> (forall j, j < n -> j <> a -> f j = false) -> sum n f = f a.
Proof.
  induction n; simpl; intros A H; [lia|]. destruct (Nat.eq_dec a n) as [->|].
  - rewrite sum_none; [btauto|]. intros; apply H; lia.
  - rewrite IHn, (H n); auto; try lia. btauto.
Qed.

Lemma sum_some n f : sum n f = true -> exists j, j < n /\ f j = true.
Proof.
  induction n; simpl; [easy|]. destruct (f n) eqn:E; eauto.
  rewrite xorb_false_r. intros H. destruct (IHn H) as (j & ? & ?). eauto.
Qed.

Lemma sum_count n f : sum n f = Nat.odd (count n f).
Proof. unfold count. induction n; simpl; auto. rewrite Nat.odd_add, IHn. now destruct (f n). Qed.

(** * Vectors *)

Infix "(+)" := N.lxor (at level 50, left associativity).
Definition bit v j := N.testbit v (N.of_nat j).
Definition input j := N.shiftl 1 (N.of_nat j).
Fixpoint pack n (f : nat -> bool) :=
  match n with 0 => 0%N | S j => if f j then pack j f (+) input j else pack j f end.

Lemma vector_ext u v : (forall j, bit u j = bit v j) -> u = v.
Proof. intros H. apply N.bits_inj. intros j. rewrite <- (N2Nat.id j). apply H. Qed.

Lemma bit_zero j : bit 0 j = false.
Proof. reflexivity. Qed.

Lemma bit_xor u v j : bit (u (+) v) j = xorb (bit u j) (bit v j).
Proof. apply N.lxor_spec. Qed.

Lemma bit_input i j : bit (input i) j = (i =? j).
Proof.
  unfold bit, input. rewrite N.shiftl_1_l, N.pow2_bits_eqb.
  destruct (N.eqb_spec (N.of_nat i) (N.of_nat j)); cases.
Qed.

Lemma bit_pack n f j : bit (pack n f) j = (j <? n) && f j.
Proof.
  induction n; auto. cbn [pack].
  destruct (f n) eqn:E; rewrite ?bit_xor, ?bit_input, IHn; cases; try (replace j with n by lia);
    rewrite E; btauto.
Qed.

Ltac bits := repeat (rewrite bit_xor || rewrite bit_input || rewrite bit_pack || rewrite bit_zero).
Ltac by_bits := apply vector_ext; intro; bits; try btauto.

Definition fits n v := forall j, n <= j -> bit v j = false.
Definition free n v := v = 0%N \/ exists j, j < n /\ v = input j.
Definition dot n (x : nat -> bool) v := sum n (fun j => x j && bit v j).
Definition parity n := dot n (fun _ => true).

Lemma fits_xor n u v : fits n u -> fits n v -> fits n (u (+) v).
Proof. intros U V j J. bits. now rewrite U, V. Qed.

Lemma fits_input n j : j < n -> fits n (input j).
Proof. intros ? ? ?. bits. cases. Qed.

Lemma fits_pack n f : fits n (pack n f).
Proof. intros ? ?. bits. cases. Qed.

Lemma fits_ext n u v : fits n u -> fits n v -> (forall j, j < n -> bit u j = bit v j) -> u = v.
Proof. intros U V H. apply vector_ext. intros j. destruct (le_lt_dec n j); auto. now rewrite U, V. Qed.

Lemma free_input n j : j < n -> free n (input j).
Proof. right. eauto. Qed.

#[export] Hint Resolve fits_xor fits_input fits_pack free_input : core.

Lemma dot_zero n x : dot n x 0 = false.
Proof. apply sum_none. intros. bits. btauto. Qed.

Lemma dot_xor n x u v : dot n x (u (+) v) = xorb (dot n x u) (dot n x v).
Proof. apply sum_xor. intros. bits. btauto. Qed.

Lemma dot_input n x j : j < n -> dot n x (input j) = x j.
Proof. intros. unfold dot. rewrite sum_only with (a := j); auto; intros; bits; cases. Qed.

Lemma dot_bit n v j : j < n -> dot n (fun i => i =? j) v = bit v j.
Proof. intros. unfold dot. rewrite sum_only with (a := j); auto; intros; cases. Qed.

Lemma free_at n v j : free n v -> bit v j = true -> v = input j.
Proof. intros [->|(i & _ & ->)]; bits; cases. Qed.

Lemma not_free n v i j : i <> j -> bit v i = true -> bit v j = true -> ~ free n v.
Proof. intros D I J F. revert J. rewrite (free_at n v i F I). bits. cases. Qed.

Lemma free_count n v : fits n v -> (free n v <-> count n (bit v) <= 1).
Proof.
  intros F. rewrite count_filter. pose proof (NoDup_filter (bit v) (seq_NoDup n 0)) as D.
  assert (I : forall j, In j (filter (bit v) (seq 0 n)) <-> j < n /\ bit v j = true).
  { intros. rewrite filter_In, in_seq. intuition lia. }
  destruct (filter (bit v) (seq 0 n)) as [|i [|j l]]; simpl in *; split; try lia.
  - left. apply fits_ext with n; auto; [easy|]. intros j J. specialize (I j).
    destruct (bit v j); tauto.
  - assert (i < n) by (apply I; auto). right. exists i. split; auto. apply fits_ext with n; auto.
    intros j J. specialize (I j). bits. destruct (bit v j); cases; intuition congruence.
  - intros V. destruct (not_free n v i j); auto; try apply I; auto. inversion D. simpl in *. intuition.
Qed.

Definition frees n := 0%N :: map input (seq 0 n).

Lemma in_frees n v : In v (frees n) <-> free n v.
Proof.
  unfold free. simpl. rewrite in_map_iff. setoid_rewrite in_seq.
  split; (intros [|(j & ? & ?)]; [left|right; exists j]); intuition.
Qed.

Lemma free_dec n v : {free n v} + {~ free n v}.
Proof. destruct (in_dec N.eq_dec v (frees n)) as [H|H]; rewrite in_frees in H; auto. Defined.

(** * Rows as vectors *)

Definition packed n row := pack n (entry row).
Definition vectors M := map (packed (width M)) (rows M).

Lemma entry_nil j : entry [] j = false.
Proof. now destruct j. Qed.

Lemma bit_packed n row j : j < n -> bit (packed n row) j = entry row j.
Proof. intros. unfold packed. bits. cases. Qed.

Lemma count_entry row : forall n, count n (entry row) = weight (firstn n row).
Proof.
  induction row as [|b row IH]; intros [|n]; auto.
  - rewrite count_ext with (g := fun _ => false); auto using entry_nil, count_none.
  - unfold count. rewrite total_shift. specialize (IH n). unfold count, entry, weight in *.
    destruct b; simpl; lia.
Qed.

Lemma weight_app u v : weight (u ++ v) = weight u + weight v.
Proof. unfold weight. now rewrite filter_app, app_length. Qed.

Lemma count_packed n row : count n (bit (packed n row)) = weight (firstn n row).
Proof. rewrite <- count_entry. apply count_ext, bit_packed. Qed.

Lemma light_is_free n row : weight row <= 1 -> free n (packed n row).
Proof.
  intros W. apply free_count; [apply fits_pack|]. rewrite count_packed.
  rewrite <- (firstn_skipn n row), weight_app in W. lia.
Qed.

Lemma heavy_not_free row : 2 <= weight row -> ~ free (length row) (packed (length row) row).
Proof. rewrite free_count by apply fits_pack. rewrite count_packed, firstn_all. lia. Qed.

Lemma parity_packed row : parity (length row) (packed (length row) row) = Nat.odd (weight row).
Proof.
  rewrite <- (firstn_all row) at 4. rewrite <- count_packed. apply (sum_count _ (bit _)).
Qed.

Lemma vectors_NoDup M : rectangular M -> NoDup (rows M) -> NoDup (vectors M).
Proof.
  intros R. apply NoDup_map_on. intros a b A B E. apply R in A, B.
  apply nth_ext with false false; [lia|]. intros j J.
  change (entry a j = entry b j). rewrite <- !(bit_packed (width M)), E by lia. reflexivity.
Qed.

Lemma vectors_fit M v : In v (vectors M) -> fits (width M) v.
Proof. intros (row & <- & _)%in_map_iff. apply fits_pack. Qed.
