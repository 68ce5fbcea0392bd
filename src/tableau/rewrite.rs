//! Rewrites a formula into an equivalent one whose automaton has fewer nondeterministic choices.
//!
//! Each rule is an equivalence on infinite words, at every step, so it may be used anywhere in a formula. The result is
//! made of the shared subformulas, or *forms*, of `forms`.
//!
//! A formula `e` is *eventual* if `F e` means `e`, and `u` is *universal* if `G u` means `u` (Etessami and Holzmann,
//! CONCUR 2000). A formula `s` that is both is *suspendable*. The comments on the rules use the letters in this sense.

use super::forms::Quantifier::{self, All, Any};
use super::forms::{Form, FormId, Forms};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::model::ltl::{Term, TermId, Terms, Until};
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::hash::{Map, Set};
use crate::support::id::Id;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Rules apply other rules recursively down to this depth, which bounds the stack.
const DEEPEST: usize = 48;
/// A longer conjunction or disjunction is not flattened into the one around it. Otherwise a deeply nested chain would
/// take quadratic time.
const LONGEST_FLATTENED: usize = 64;
/// Two guards are not merged if that takes more BDD nodes than this. A SAT solver then does better with separate
/// guards.
const GUARD_FUEL: usize = 1 << 11;
/// If finding the letters that a form can start with takes more BDD nodes than this, every letter is taken to be
/// possible.
const FIRST_LETTERS_FUEL: usize = 1 << 5;
/// A conjunction is split into its conjuncts under at most this many nested `X`.
const MOST_NEXTS: usize = 4;

pub(super) struct Rewriter<'r, 'b> {
    forms: &'r mut Forms,
    diagrams: &'r mut Diagrams,
    meter: &'r mut Meter<'b>,
    /// At 0, no rule applies.
    depth_left: usize,
    /// The results of `over_time`.
    known: Map<(Quantifier, FormId), FormId>,
    /// The results of `merged`. Its rules reach one list of operands in exponentially many ways.
    known_merges: Map<(Quantifier, Vec<FormId>), Vec<FormId>>,
    first_letters: Table<FormId, Diagram>,
}

impl<'r, 'b> Rewriter<'r, 'b> {
    pub(super) fn new(
        forms: &'r mut Forms,
        diagrams: &'r mut Diagrams,
        rewrites: bool,
        meter: &'r mut Meter<'b>,
    ) -> Self {
        Self {
            forms,
            diagrams,
            meter,
            depth_left: if rewrites { DEEPEST } else { 0 },
            known: Map::default(),
            known_merges: Map::default(),
            first_letters: Table::default(),
        }
    }

    /// For each list of terms, a list of forms with an equivalent conjunction. `guards` has the guard of each
    /// proposition, at that proposition's index.
    ///
    /// `apart` keeps the conjuncts separate, which is better if they may be taken into use one by one. Otherwise the
    /// rules merge them where they can.
    pub(super) async fn conjunctions(
        mut self,
        terms: &Terms,
        lists: &[Vec<TermId>],
        apart: bool,
        guards: &Table<GuardId, Diagram>,
    ) -> Result<Vec<Vec<FormId>>> {
        let mut form_of: Table<TermId, FormId> = Table::default();
        for (id, &is_part) in terms.parts_of(&lists.concat()).entries() {
            let each = |operands: &[TermId]| operands.iter().map(|&operand| form_of[operand]).collect();
            let form = match terms.all()[id] {
                _ if !is_part => FormId::TRUE,
                Term::Literal((name, holds)) => {
                    let guard = guards[GuardId::of_letter(name)];
                    let literal = if holds { guard } else { self.diagrams.negated(guard, self.meter)? };
                    self.forms.intern(Form::Guard(literal))
                }
                Term::All(ref operands) => self.join(All, each(operands))?,
                Term::Any(ref operands) => self.join(Any, each(operands))?,
                Term::Next(only) => self.next(form_of[only])?,
                Term::Until(Until { meanwhile, goal, must_end }) => {
                    self.until(form_of[meanwhile], form_of[goal], must_end)?
                }
            };
            form_of.push(form);
            self.meter.charge(4 * cost::LOOK_UP);
            self.meter.pause().await?;
        }
        let mut conjunctions = Vec::new();
        for list in lists {
            let mut given: Vec<FormId> = list.iter().map(|&term| form_of[term]).collect();
            if apart {
                // Conjuncts such as `FG g` are merged all the same. Together they need only one guard, whereas
                // separately each could take a round of refinement to come into use.
                self.deeper(|rewriter| rewriter.merge_lasting(&mut given).map(Some))?;
            } else {
                given = vec![self.join(All, given)?];
            }
            conjunctions.push(self.conjuncts(&given));
            self.meter.pause().await?;
        }
        Ok(conjunctions)
    }

    fn conjuncts(&mut self, given: &[FormId]) -> Vec<FormId> {
        let (mut conjuncts, mut seen) = (Vec::new(), Set::default());
        let mut pending: Vec<(FormId, usize)> = given.iter().rev().map(|&form| (form, 0)).collect();
        while let Some((form, delay)) = pending.pop() {
            match self.forms[form] {
                _ if !seen.insert((form, delay)) => {}
                Form::Join(All, ref operands) => {
                    pending.extend(operands.iter().rev().map(|&operand| (operand, delay)))
                }
                Form::Next(only) if delay < MOST_NEXTS => pending.push((only, delay + 1)),
                _ => conjuncts.push((0..delay).fold(form, |form, _| self.forms.intern(Form::Next(form)))),
            }
        }
        conjuncts
    }

    /// The result of `rules`, unless they nest too deeply here.
    fn deeper<T>(&mut self, rules: impl FnOnce(&mut Self) -> Result<Option<T>>) -> Result<Option<T>> {
        self.meter.tick(4 * cost::LOOK_UP)?;
        if self.depth_left == 0 {
            return Ok(None);
        }
        self.depth_left -= 1;
        let result = rules(self);
        self.depth_left += 1;
        result
    }

    fn join(&mut self, quantifier: Quantifier, given: Vec<FormId>) -> Result<FormId> {
        let mut operands = self.flattened(quantifier, given);
        if operands.len() > 1
            && let Some(merged) =
                self.deeper(|rewriter| rewriter.merged(quantifier, operands.clone()).map(Some))?
        {
            operands = self.flattened(quantifier, merged);
        }
        let decisive = quantifier.dual().neutral();
        Ok(match operands[..] {
            _ if operands.contains(&decisive) => decisive,
            [] => quantifier.neutral(),
            [only] => only,
            _ => {
                let form = self.forms.intern(Form::Join(quantifier, operands));
                let is_hopeless =
                    quantifier == All && self.depth_left > 0 && self.first_letters(form) == Diagram::FALSE;
                if is_hopeless { FormId::FALSE } else { form }
            }
        })
    }

    /// A superset of the letters that a word of the form can start with. If it is empty, the form is false.
    fn first_letters(&mut self, form: FormId) -> Diagram {
        while self.first_letters.len() <= form.index() {
            let (quantifier, operands) = match self.forms[FormId::new(self.first_letters.len())] {
                Form::Guard(guard) => (All, vec![guard]),
                Form::Next(_) => (All, Vec::new()),
                Form::Join(quantifier, ref operands) => {
                    (quantifier, operands.iter().map(|&inner| self.first_letters[inner]).collect())
                }
                Form::Until { meanwhile, goal, .. } => {
                    (Any, vec![self.first_letters[meanwhile], self.first_letters[goal]])
                }
            };
            let mut fuel = FIRST_LETTERS_FUEL;
            let join = |a, b| self.diagrams.combine_within(quantifier.operator(), a, b, &mut fuel);
            let neutral = if quantifier == All { Diagram::TRUE } else { Diagram::FALSE };
            self.first_letters.push(operands.into_iter().try_fold(neutral, join).unwrap_or(Diagram::TRUE));
            self.meter.charge(cost::DIAGRAM_NODE * (1 + FIRST_LETTERS_FUEL - fuel));
        }
        self.first_letters[form]
    }

    fn flattened(&mut self, quantifier: Quantifier, given: Vec<FormId>) -> Vec<FormId> {
        let mut operands = Vec::new();
        for form in given.into_iter().filter(|&form| form != quantifier.neutral()) {
            match self.forms.joined(quantifier, form) {
                Some(inner) if inner.len() <= LONGEST_FLATTENED => operands.extend(inner),
                _ => operands.push(form),
            }
        }
        self.meter.charge(cost::LOOK_UP * operands.len());
        sort_distinct(&mut operands);
        operands
    }

    /// Operands with an equivalent conjunction or disjunction, in which operands of the same kind are merged: the
    /// guards, the `X` formulas, and so on.
    fn merged(&mut self, quantifier: Quantifier, mut operands: Vec<FormId>) -> Result<Vec<FormId>> {
        let given = (quantifier, operands.clone());
        if let Some(known) = self.known_merges.get(&given) {
            return Ok(known.clone());
        }
        let guards = take_several(&mut operands, |form| self.forms.guard(form));
        operands.extend(self.merged_guards(quantifier, guards)?);

        // X a & X b = X(a & b), and X a | X b = X(a | b).
        let later = take_several(&mut operands, |form| {
            if let Form::Next(only) = self.forms[form] { Some(only) } else { None }
        });
        if !later.is_empty() {
            let joined = self.join(quantifier, later)?;
            operands.push(self.next(joined)?);
        }
        match quantifier {
            All => self.merge_conjuncts(&mut operands)?,
            Any => self.merge_disjuncts(&mut operands)?,
        }
        self.known_merges.insert(given, operands.clone());
        Ok(operands)
    }

    fn merge_conjuncts(&mut self, operands: &mut Vec<FormId>) -> Result<()> {
        // G a & G b = G(a & b). This only helps where a and b are guards, which become one BDD.
        let invariants = take_several(operands, |form| self.forms.guard(self.forms.quantified(All, form)?));
        for invariant in self.merged_guards(All, invariants)? {
            operands.push(self.over_time(All, invariant)?);
        }
        self.merge_lasting(operands)
    }

    /// F u & F u' = F(u & u'), since both hold from the later of the two steps on. That covers FG a & FG b.
    fn merge_lasting(&mut self, operands: &mut Vec<FormId>) -> Result<()> {
        let lasting = take_several(operands, |form| {
            self.forms.quantified(Any, form).filter(|&goal| self.forms.absorbs(All, goal))
        });
        if !lasting.is_empty() {
            let joined = self.join(All, lasting)?;
            operands.push(self.over_time(Any, joined)?);
        }
        Ok(())
    }

    fn merge_disjuncts(&mut self, operands: &mut Vec<FormId>) -> Result<()> {
        // F a | F b = F(a | b). An FG is left out, since it can become a fairness term (see `formula`).
        let goals = take_several(operands, |form| {
            self.forms.quantified(Any, form).filter(|_| !self.forms.is_suspendable(form))
        });
        if !goals.is_empty() {
            let joined = self.join(Any, goals)?;
            operands.push(self.over_time(Any, joined)?);
        }
        // GF a | GF b = GF(a | b).
        let recurring = take_several(operands, |form| self.forms.in_the_limit(All, form));
        if !recurring.is_empty() {
            let joined = self.join(Any, recurring)?;
            operands.push(self.in_the_limit(All, joined)?);
        }
        Ok(())
    }

    /// Merges the guards in pairs, as a balanced tree, since a fold from the left takes quadratic time.
    fn merged_guards(&mut self, quantifier: Quantifier, mut guards: Vec<Diagram>) -> Result<Vec<FormId>> {
        let mut finished = Vec::new();
        while guards.len() > 1 {
            for pair in std::mem::take(&mut guards).chunks(2) {
                let mut fuel = GUARD_FUEL;
                match self.diagrams.combine_within(
                    quantifier.operator(),
                    pair[0],
                    pair[pair.len() - 1],
                    &mut fuel,
                ) {
                    Some(joined) => guards.push(joined),
                    None => finished.extend(pair),
                }
                self.meter.tick(cost::DIAGRAM_NODE * (GUARD_FUEL - fuel))?;
            }
        }
        Ok(finished.into_iter().chain(guards).map(|guard| self.forms.intern(Form::Guard(guard))).collect())
    }

    fn next(&mut self, operand: FormId) -> Result<FormId> {
        if self.forms.is_suspendable(operand) {
            return Ok(operand);
        }
        let rewritten = self.deeper(|rewriter| rewriter.with_suspendable_outside(operand, Self::next))?;
        Ok(rewritten.unwrap_or_else(|| self.forms.intern(Form::Next(operand))))
    }

    /// O(s & a) = s & O a, and O(s | a) = s | O a, where O is the `operator`: X, F or G.
    fn with_suspendable_outside(
        &mut self,
        operand: FormId,
        operator: impl FnOnce(&mut Self, FormId) -> Result<FormId>,
    ) -> Result<Option<FormId>> {
        let Form::Join(quantifier, ref operands) = self.forms[operand] else { return Ok(None) };
        let (mut outside, inside): (Vec<FormId>, _) =
            operands.iter().partition(|&&form| self.forms.is_suspendable(form));
        if outside.is_empty() {
            return Ok(None);
        }
        let inside = self.join(quantifier, inside)?;
        outside.push(operator(self, inside)?);
        self.join(quantifier, outside).map(Some)
    }

    fn until(&mut self, meanwhile: FormId, goal: FormId, must_end: bool) -> Result<FormId> {
        match (meanwhile, goal, must_end) {
            (_, FormId::TRUE, _) | (FormId::FALSE, _, _) => Ok(goal),
            // a U e = e, since an eventual formula holds at this step if it holds at any later step.
            (_, _, true) if self.forms.absorbs(Any, goal) => Ok(goal),
            (FormId::TRUE, _, false) => Ok(FormId::TRUE),
            (FormId::TRUE, _, true) => self.over_time(Any, goal),
            (_, FormId::FALSE, false) => self.over_time(All, meanwhile),
            _ => Ok(self.forms.intern(Form::Until { meanwhile, goal, must_end })),
        }
    }

    /// `GF operand`, if `outer` is `All`, or else `FG operand`.
    fn in_the_limit(&mut self, outer: Quantifier, operand: FormId) -> Result<FormId> {
        let inner = self.over_time(outer.dual(), operand)?;
        self.over_time(outer, inner)
    }

    /// `G operand` or `F operand`.
    fn over_time(&mut self, quantifier: Quantifier, operand: FormId) -> Result<FormId> {
        if self.forms.absorbs(quantifier, operand) {
            return Ok(operand);
        }
        if let Some(&known) = self.known.get(&(quantifier, operand)) {
            return Ok(known);
        }
        let rewritten = self.deeper(|rewriter| rewriter.rewritten_over_time(quantifier, operand))?;
        let form = rewritten.unwrap_or_else(|| self.forms.intern(Form::over_time(quantifier, operand)));
        self.known.insert((quantifier, operand), form);
        Ok(form)
    }

    fn rewritten_over_time(&mut self, quantifier: Quantifier, operand: FormId) -> Result<Option<FormId>> {
        if let Some(inner) = self.forms.quantified(quantifier.dual(), operand) {
            return self.split_in_the_limit(quantifier, inner);
        }
        match (quantifier, self.forms[operand].clone()) {
            // G X a = X G a, and F X a = X F a.
            (_, Form::Next(only)) => {
                let inner = self.over_time(quantifier, only)?;
                self.next(inner).map(Some)
            }
            (_, Form::Join(connective, operands)) if connective == quantifier => {
                self.distributed(quantifier, operands)
            }
            (_, Form::Join(..)) => {
                self.with_suspendable_outside(operand, |rewriter, rest| rewriter.over_time(quantifier, rest))
            }
            // F(a U b) = F b.
            (Any, Form::Until { goal, must_end: true, .. }) => self.over_time(Any, goal).map(Some),
            // G(a W b) = G(a | b), and G(a U b) = G(a | b) & GF b. Only for a guard b, since a temporal b is not worth
            // duplicating.
            (All, Form::Until { meanwhile, goal, must_end }) if self.forms.guard(goal).is_some() => {
                let either = self.join(Any, vec![meanwhile, goal])?;
                let ends = if must_end { self.in_the_limit(All, goal)? } else { FormId::TRUE };
                let conjuncts = vec![self.over_time(All, either)?, ends];
                self.join(All, conjuncts).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// G(a & b) = G a & G b, and F(u | a) = F u | F a. Disjuncts that are not universal are better kept under one F.
    fn distributed(&mut self, quantifier: Quantifier, operands: Vec<FormId>) -> Result<Option<FormId>> {
        let stands_alone = |form: &FormId| quantifier == All || self.forms.absorbs(All, *form);
        let (mut parts, together): (Vec<FormId>, _) = operands.into_iter().partition(stands_alone);
        if parts.is_empty() {
            return Ok(None);
        }
        parts.push(self.join(quantifier, together)?);
        let parts = parts.into_iter().map(|part| self.over_time(quantifier, part)).collect::<Result<_>>()?;
        self.join(quantifier, parts).map(Some)
    }

    /// GF(a & b) = GF a & GF b, and FG(a | b) = FG a | FG b, if b is eventual or universal.
    ///
    /// Such a b changes its value at most once along a word, so in the limit it is a constant.
    fn split_in_the_limit(&mut self, outer: Quantifier, operand: FormId) -> Result<Option<FormId>> {
        let Some(operands) = self.forms.joined(outer, operand) else { return Ok(None) };
        let is_monotone = |form: &&FormId| self.forms.absorbs(All, **form) || self.forms.absorbs(Any, **form);
        let (mut parts, together): (Vec<FormId>, _) = operands.iter().partition(is_monotone);
        if parts.is_empty() {
            return Ok(None);
        }
        parts.push(self.join(outer, together)?);
        let parts = parts.into_iter().map(|part| self.in_the_limit(outer, part)).collect::<Result<_>>()?;
        self.join(outer, parts).map(Some)
    }
}

/// If `part` gives a value for several operands, removes those operands and returns the values. Otherwise it leaves the
/// operands alone and returns nothing.
fn take_several<T>(operands: &mut Vec<FormId>, part: impl Fn(FormId) -> Option<T>) -> Vec<T> {
    let parts: Vec<T> = operands.iter().filter_map(|&form| part(form)).collect();
    if parts.len() < 2 {
        return Vec::new();
    }
    operands.retain(|&form| part(form).is_none());
    parts
}
