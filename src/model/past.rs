//! Removes the past operators from the formulas of a question, so that the engines see only future LTL.
//!
//! Past operators are expressed by *bits*: fresh propositions that each stand for some `Y f`. A bit's *definitions* are
//! future formulas that tie it to `f`. The file `ltl/past.rs` makes both, and argues why that is sound. This file
//! decides which side gets the definitions, and gives the bits their names and their positions in the BDD order.

use super::explicit::Explicit;
use super::formula::Formula;
use super::guard::{self, Proposition, Renaming};
use super::leaf::Leaf;
use super::ltl::{Binary, Bits, Line, Ltl, NodeId, Term, TermId, Terms};
use super::notes::Notes;
use super::vocabulary::Joint;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, numbered};
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The formulas of a question as one set of terms, so that equal past subformulas share a bit.
struct Elimination {
    terms: Terms,
    bits: Bits,
    /// The names of the sides' propositions, followed by those of the bits.
    names: Table<Proposition, String>,
    /// The sort key of each proposition in the BDD order. Each bit comes right after the last proposition that it
    /// depends on, which keeps BDDs small.
    ranks: Table<Proposition, (Proposition, Proposition)>,
    /// The conjuncts of each side that is a formula.
    conjuncts: [Option<Vec<TermId>>; 2],
}

/// The two sides without past operators. The words that the left side accepts and the right side rejects are the same
/// as before, once the bits are projected away.
pub(crate) async fn future_pair([left, right]: [&Leaf; 2], meter: &mut Meter<'_>) -> Result<[Leaf; 2]> {
    let mut elimination = Elimination::new([left, right], meter).await?;
    let [of_left, of_right] = elimination.conjuncts.clone();
    let Some(mut assumed) = of_left else {
        // The left side is an automaton, so it cannot take the definitions. Each conjunct on the right gets them as
        // premises instead. The conjunct can fail while they hold iff it fails when each bit equals its `Y f`.
        let mut lines = Vec::new();
        for conjunct in of_right.unwrap_or_default() {
            let definitions = elimination.bits.definitions(&[(conjunct, false)], &mut elimination.terms);
            meter.tick(cost::LOOK_UP * (1 + 8 * definitions.len()))?;
            lines.push((definitions, conjunct));
        }
        return Ok([left.clone(), elimination.formula(&lines, right)?]);
    };
    let to_fail = of_right.iter().flatten().map(|&conjunct| (conjunct, false));
    let roots: Vec<_> = assumed.iter().map(|&conjunct| (conjunct, true)).chain(to_fail).collect();
    assumed.extend(elimination.bits.definitions(&roots, &mut elimination.terms));
    let plain = |conjuncts: Vec<TermId>, side| {
        let lines: Vec<_> = conjuncts.into_iter().map(|conjunct| (Vec::new(), conjunct)).collect();
        elimination.formula(&lines, side)
    };
    let right = of_right.map_or(Ok(right.clone()), |conjuncts| plain(conjuncts, right))?;
    Ok([plain(assumed, left)?, right])
}

/// A formula with no past operator that has the same words as `formula`, once the bits are projected away.
pub(crate) async fn future(formula: &Leaf, meter: &mut Meter<'_>) -> Result<Leaf> {
    let [future, _] = future_pair([formula, &Explicit::nothing().into()], meter).await?;
    Ok(future)
}

/// Projects the bits away from an `automaton` for `future(formula)`, which gives an automaton for `formula`. The
/// automaton must have no universal branching.
pub(crate) fn dropping_bits(formula: &Leaf, automaton: &Explicit, meter: &mut Meter) -> Result<Explicit> {
    let of_formula: Map<&String, Proposition> =
        formula.vocabulary().names.entries().map(|(name, text)| (text, name)).collect();
    let names = &automaton.vocabulary.names;
    let bits: Vec<Proposition> = names.ids().filter(|&name| !of_formula.contains_key(&names[name])).collect();
    let renaming: Renaming =
        names.iter().map(|name| of_formula.get(name).copied().unwrap_or(Proposition::FIRST)).collect();
    let mut guards = Vec::new();
    for old in automaton.vocabulary.guards.iter().flat_map(|guards| guards.all().iter()) {
        let hidden = guard::exists(old.clone(), &bits, meter)?;
        let new = guard::renamed(&hidden, &renaming, limits::GUARD_NODES, meter)?;
        guards.push(new.ok_or_else(guard::too_large)?);
    }
    automaton.with_guards(formula.alphabet().to_vec(), guards.into_iter())
}

impl Elimination {
    async fn new(sides: [&Leaf; 2], meter: &mut Meter<'_>) -> Result<Self> {
        let (joint, mut whole) = (Joint::new(&sides.map(Leaf::vocabulary))?, Ltl::default());
        let roots = [0, 1].map(|side| {
            sides[side].as_formula().map(|formula| whole.import(formula.ltl.clone(), &joint.parts[side].1))
        });
        let (bits, mut terms, of_node) = Bits::new(&whole, joint.names.len(), meter).await?;
        let conjuncts = roots.map(|root| Some(terms.split(of_node[root?], true)));

        let (mut names, mut prefix) = (joint.owned_names(), "past ".to_owned());
        while names.iter().any(|name| name.starts_with(&prefix)) {
            prefix += "_";
        }
        let mut ranks: Table<_, _> = names.ids().map(|name: Proposition| (name, name)).collect();
        let mut last_read = Table::<TermId, Proposition>::default();
        for (bit, operand) in bits.all() {
            // The operand of a bit for `S` contains that bit itself. The bit has no rank yet, so it is skipped.
            for term in terms.all().iter().take(operand.index() + 1).skip(last_read.len()) {
                let literal_rank = if let Term::Literal((name, _)) = term { ranks.get(*name) } else { None };
                let read = term.operands().map(|id| last_read[id]).chain(literal_rank.map(|rank| rank.0));
                last_read.push(read.max().unwrap_or(Proposition::FIRST));
            }
            names.push(format!("{prefix}{bit}"));
            ranks.push((last_read[operand], bit));
        }
        if names.len() > limits::PROPOSITIONS {
            return Err(Error::too_large("propositions and past operators", limits::PROPOSITIONS));
        }
        Ok(Self { terms, bits, names, ranks, conjuncts })
    }

    /// The conjunction of some lines, each of which says that its premises imply its conclusion.
    fn formula(&self, lines: &[(Vec<TermId>, TermId)], side: &Leaf) -> Result<Leaf> {
        let roots: Vec<TermId> = lines
            .iter()
            .flat_map(|(premises, conclusion)| premises.iter().chain([conclusion]))
            .copied()
            .collect();
        let (mut ltl, propositions) = self.terms.to_ltl(&roots);
        let mut nodes = std::mem::take(&mut ltl.lines).into_iter().map(|line| line.root);
        for (premises, _) in lines {
            let implication: Vec<NodeId> = nodes.by_ref().take(premises.len() + 1).collect();
            let line = implication
                .into_iter()
                .rev()
                .reduce(|rest, premise| ltl.binary(Binary::Implies, premise, rest));
            ltl.lines.extend(line.map(Line::of));
        }
        let mut in_order = propositions.clone();
        in_order.sort_by_key(|&name| self.ranks[name]);
        let indices: Map<Proposition, Proposition> =
            numbered(in_order.iter()).map(|(index, &name)| (name, index)).collect();
        let ordered = ltl.renamed(&propositions.iter().map(|name| indices[name]).collect());
        let names = in_order.iter().map(|&name| self.names[name].clone()).collect();
        let notes = Notes { file: side.notes().file.clone(), ..Notes::default() };
        Ok(Formula::new(ordered, names, notes)?.into())
    }
}
