//! The stated limits on input. `docs/formats.md` lists them for users.

/// Bytes of one automaton's text, after decompression.
pub(crate) const TEXT_BYTES: usize = 1 << 31;
/// Open parentheses in a label, an acceptance formula, a condition of a never claim or a step of a word.
/// In an LTL formula, the operators that wait for an operand count too.
pub(crate) const NESTING: usize = 10_000;
/// The `n` of `X[n]`, and both ends of any other bounds, as in `F[n:m]`.
pub(crate) const BOUND: usize = 4096;
/// Names and unary operators of a formula, where a bounded operator counts once for each step that it spans.
pub(crate) const OPERATORS: usize = 1 << 20;
/// Operators, parentheses and files nested around one leaf of an expression. The code recurses on this depth.
pub(crate) const EXPRESSION_DEPTH: usize = 256;
/// Leaves and operators of an expression, with its files and each `<->` written out.
pub(crate) const EXPRESSION_SIZE: usize = 1 << 16;
/// Names in the leaves of an expression, each counted once more for each renaming and `exists` around it.
pub(crate) const EXPRESSION_NAMES: usize = 1 << 22;
/// Edges of one product of leaves.
pub(crate) const PRODUCT_EDGES: usize = 1 << 26;
/// Bytes of one comparison or other atom of a formula.
pub(crate) const ATOM_BYTES: usize = 1 << 14;
/// Bytes that the macros of one never claim, or of one file of formulas, expand to.
pub(crate) const MACRO_BYTES: usize = 1 << 24;
/// Propositions of one automaton, or of two that are compared.
pub(crate) const PROPOSITIONS: usize = 16_384;
/// State numbers and acceptance sets stay below this, which leaves the top bit free.
pub(crate) const NUMBER: u32 = 1 << 31;
/// BDD nodes of one guard.
pub(crate) const GUARD_NODES: usize = 1 << 18;
/// BDD nodes of all the guards, or all the aliases, of one automaton.
pub(crate) const TOTAL_NODES: usize = 1 << 25;
/// Edges that normalisation may add, and steps it may take to find them.
pub(crate) const NORMALIZED_EDGES: usize = 1 << 23;
/// Conjunctions in the disjunctive form of one step of a word.
pub(crate) const STEP_CUBES: usize = 4096;
/// Steps of work to expand all the formulas of a word into cubes, on top of an allowance for each byte of its text.
pub(crate) const WORD_STEPS: usize = 1 << 24;
/// Numbers that the verifier of certificates may compute and hold, such as the members of sets of states, or edges
/// between states of B.
pub(crate) const VERIFIER_NUMBERS: usize = 1 << 27;
/// Moves from one stem or period of a certificate. A *move* is an edge of A with one case of the split of its letters.
/// Edges can share a split, so a short file can ask for very many moves.
pub(crate) const VERIFIER_MOVES: usize = 1 << 26;
/// Levels of an acceptance condition that is handed to `hoars`, which recurses on them.
pub(crate) const HOARS_DEPTH: usize = 2048;
/// Nested subgames in deciding whether an alternating automaton accepts a word.
pub(crate) const GAME_DEPTH: usize = 512;
/// Propositions that the reference engine accepts, since it enumerates all their valuations.
pub(crate) const REFERENCE_PROPOSITIONS: usize = 12;
