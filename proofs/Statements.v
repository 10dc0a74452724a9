(** All that is proved. Definitions.v has every word that these statements use. *)

From Boundcheck Require Import Checking Depth Prices.

(** * The paper's theorems. Each [minimum] is a lower bound and a circuit that meets it. *)

Theorem hadamard_size : forall k, minimum (hadamard k) (2 ^ k - k - 1).
Proof. exact hadamard_minimum. Qed.

Theorem punctured_hadamard_size : forall k, 1 <= k -> minimum (punctured_hadamard k) (2 ^ k - 2).
Proof. exact punctured_minimum. Qed.

Theorem punctured_hadamard_nonsys_size : forall k, minimum (punctured_hadamard_nonsys k) (2 ^ k - 1).
Proof. exact nonsys_minimum. Qed.

Theorem hamming_size : forall k, 2 <= k -> minimum (hamming k) (2 ^ (k + 1) - 3 * k - 2).
Proof. exact hamming_minimum. Qed.

Theorem ext_hamming_size : forall k, 2 <= k -> minimum (ext_hamming k) (2 ^ (k + 1) - 2 * k - 4).
Proof. exact ext_hamming_minimum. Qed.

(** * Its open question *)

Theorem shortened_hamming_size : forall k, 3 <= k -> minimum (shortened_hamming k) (2 ^ k - k).
Proof. exact shortened_minimum. Qed.

Theorem ext_shortened_hamming_size : forall k, 3 <= k -> minimum (ext_shortened_hamming k) (2 ^ k - 2).
Proof. exact ext_shortened_minimum. Qed.

(** * Depth k - 1 costs k^2 / 4 - (k - 1) gates more than the minimum, rounded down *)

Theorem ext_hamming_depth : forall k c, 2 <= k ->
  computes c (ext_hamming k) -> depth (width (ext_hamming k)) c <= k - 1 ->
  (2 ^ (k + 1) - 2 * k - 4) + k * k / 4 <= size c + (k - 1).
Proof. exact shallow_ext_hamming. Qed.

(** * The rules, for any matrix *)

(** Any rows may be dropped, and rows added that are zero, an input or a repeat. *)
Theorem subsets_and_free_rows : forall c M M', width M' = width M ->
  (forall row, In row (rows M') -> In row (rows M) \/ weight row <= 1) -> computes c M ->
  exists c', computes c' M' /\ gates c' = gates c /\ depth (width M) c' <= depth (width M) c.
Proof. exact other_outputs. Qed.

Theorem transposition : forall M s, no_zero_column M -> no_zero_column (transpose M) ->
  minimum M s -> exists t, minimum (transpose M) t /\ t + width M = s + height M.
Proof. exact transposition_principle. Qed.

Theorem counting : forall M, rectangular M -> NoDup (rows M) ->
  (forall row, In row (rows M) -> 2 <= weight row) -> needs M (height M).
Proof. exact counting_rule. Qed.

(** If a partition that leaves each row odd on one block has at most [most] blocks, then the circuit
    has at least [width M - most] helpers. *)
Theorem parity_rule : forall M most, rectangular M -> NoDup (rows M) ->
  (forall row, In row (rows M) -> 2 <= weight row /\ Nat.odd (weight row) = true) ->
  (forall block,
     (forall row p q, In row (rows M) ->
        odd_on (width M) block row p = true -> odd_on (width M) block row q = true -> p = q) ->
     blocks (width M) block <= most) ->
  needs M (height M + width M - most).
Proof. exact parity_by_blocks. Qed.

(** Row i pays [price i v] for the vector v, and a gate costs [one]. The [counted] vectors, such as the
    targets and those that a branch takes, are known to be gates. *)
Theorem prices : forall M D one (price : nat -> list bool -> nat) cheapest counted c,
  let n := width M in
  (forall v, list_sum (map (fun i => price i v) (seq 0 (height M))) <= one) ->
  (forall i v, In v counted -> price i v = 0) ->
  (forall i cone, i < height M -> computes cone {| width := n; rows := [nth i (rows M) []] |} ->
     depth n cone <= D -> incl (gate_rows n cone) (gate_rows n c) ->
     cheapest i <= list_sum (map (price i) (nodup (list_eq_dec bool_dec) (gate_rows n cone)))) ->
  computes c M -> depth n c <= D -> NoDup counted -> incl counted (gate_rows n c) ->
  list_sum (map cheapest (seq 0 (height M))) + one * length counted <= one * size c.
Proof. exact prices_bound. Qed.
