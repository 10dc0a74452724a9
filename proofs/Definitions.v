(** What the theorems are about: matrices over GF(2), circuits of XOR gates, and the codes. *)

From Coq Require Export Arith Bool List.
Export ListNotations.

(** * Matrices. There is a column for each input, and a row for each output. *)

Record matrix := { width : nat; rows : list (list bool) }.
Definition height M := length (rows M).
Definition entry (row : list bool) j := nth j row false.
Definition weight (row : list bool) := length (filter (fun b => b) row).
Definition column M j := map (fun row => entry row j) (rows M).
Definition transpose M := {| width := height M; rows := map (column M) (seq 0 (width M)) |}.

(** f 0 + ... + f (n - 1), modulo 2. *)
Fixpoint sum n (f : nat -> bool) := match n with 0 => false | S j => xorb (sum j f) (f j) end.

(** * Circuits

    Signals 0 to n - 1 are the inputs, and each gate makes the next signal from two earlier ones. Any
    number of gates may read a signal, and terms may cancel. An output is a signal, or None for 0. *)

Record circuit := { gates : list (nat * nat); outputs : list (option nat) }.
Definition size c := length (gates c).

Fixpoint wired n (gates : list (nat * nat)) :=
  match gates with [] => True | (a, b) :: later => a < n /\ b < n /\ wired (S n) later end.

(** The values of all signals, from those of the first n, if each gate applies [op]. *)
Fixpoint run {A} (op : A -> A -> A) n gates (x : nat -> A) : nat -> A :=
  match gates with
  | [] => x
  | (a, b) :: later =>
      let value := op (x a) (x b) in run op (S n) later (fun s => if s =? n then value else x s)
  end.

Definition read {A} (zero : A) (signals : nat -> A) output :=
  match output with Some s => signals s | None => zero end.

Definition computes c M :=
  wired (width M) (gates c) /\
  (forall s, In (Some s) (outputs c) -> s < width M + size c) /\
  forall x : nat -> bool,
    map (read false (run xorb (width M) (gates c) x)) (outputs c) =
    map (fun row => sum (width M) (fun j => entry row j && x j)) (rows M).

(** The most gates on a path to an output, in a circuit with n inputs. *)
Definition depth n c :=
  list_max (map (read 0 (run (fun a b => S (max a b)) n (gates c) (fun _ => 0))) (outputs c)).

Definition needs M s := forall c, computes c M -> s <= size c.
Definition minimum M s := (exists c, computes c M /\ size c = s) /\ needs M s.

(** * The codes *)

(** The numbers 0 to 2^k - 1 in binary, with the most significant bit first. *)
Fixpoint words k : list (list bool) :=
  match k with 0 => [[]] | S k => map (cons false) (words k) ++ map (cons true) (words k) end.
Definition at_least least := filter (fun word => least <=? weight word).

(** One more column, which makes each row's weight odd. *)
Definition made_odd row := row ++ [Nat.even (weight row)].
Definition extended M := {| width := S (width M); rows := map made_odd (rows M) |}.

Definition hadamard k := {| width := k; rows := words k |}.
Definition punctured_hadamard k := extended (hadamard k).
Definition punctured_hadamard_nonsys k :=
  {| width := S k; rows := map (fun word => word ++ [true]) (words k) |}.

(** The Hamming encoders give the parities. Each row here says which of them a message bit enters. *)
Definition hamming_columns k := {| width := k; rows := at_least 2 (words k) |}.
Definition warren_columns k :=
  {| width := k;
     rows := (repeat true (k - 1) ++ [false])
             :: map (fun word => rev word ++ [true]) (at_least 1 (words (k - 1))) |}.

Definition hamming k := transpose (hamming_columns k).
Definition ext_hamming k := transpose (extended (hamming_columns k)).
Definition shortened_hamming k := transpose (warren_columns k).
Definition ext_shortened_hamming k := transpose (extended (warren_columns k)).

(** * Words for the rules *)

Definition rectangular M := forall row, In row (rows M) -> length row = width M.
Definition no_zero_column M := forall j, j < width M -> In true (column M j).

(** A partition of the n inputs gives each the number of its block. *)
Definition blocks n (block : nat -> nat) := length (nodup Nat.eq_dec (map block (seq 0 n))).
Definition odd_on n (block : nat -> nat) row b := sum n (fun j => (block j =? b) && entry row j).

(** The vectors of a circuit's gates, each as a row. *)
Definition gate_rows n c :=
  map (fun s => map (fun j => run xorb n (gates c) (fun i => i =? j) s) (seq 0 n)) (seq n (size c)).
