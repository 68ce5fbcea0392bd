//! Names that are probably mistakes.

use crate::automaton::Automaton;
use crate::support::hash::Set;

/// More strange names than this are counted, not named.
const MOST_HINTS: usize = 8;

impl Automaton {
    /// If this is a formula, a warning for each of its propositions that the `system` lacks, with the likely cure.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let program = Automaton::from_path("examples/automata/program.hoa")?;
    /// let warnings = Automaton::from_ltl("G(request -> F grnat)")?.warnings_against(&program);
    /// assert!(warnings[0].ends_with("did you mean \"grant\"?"));
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn warnings_against(&self, system: &Self) -> Vec<String> {
        if !self.is_formula() || system.is_formula() {
            return Vec::new();
        }
        let known: Set<&String> = system.alphabet().iter().collect();
        let strange: Vec<&String> = self.alphabet().iter().filter(|name| !known.contains(name)).collect();
        let effect = match system.has_letters() {
            true => "is no letter of the automaton, so it never holds",
            false => "is no proposition of the automaton, so it is free there",
        };
        let warning =
            |name: &&String| format!("the formula's {name:?} {effect}{}", cure(name, system.alphabet()));
        let mut warnings: Vec<String> = strange.iter().take(MOST_HINTS).map(warning).collect();
        if strange.len() > MOST_HINTS {
            warnings.push(format!(
                "the automaton lacks {} more of the formula's names",
                strange.len() - MOST_HINTS
            ));
        }
        warnings
    }

    /// Whether both are automata with propositions, and yet have none in common, which is seldom meant.
    pub fn shares_no_proposition_with(&self, other: &Self) -> bool {
        let has_propositions =
            |side: &Self| !side.has_letters() && !side.is_formula() && !side.alphabet().is_empty();
        has_propositions(self) && has_propositions(other) && {
            let names: Set<&String> = self.alphabet().iter().collect();
            !other.alphabet().iter().any(|name| names.contains(name))
        }
    }
}

fn cure(name: &str, known: &[String]) -> String {
    let is_operators = |start: &str| start.chars().all(|letter| "FGX".contains(letter));
    if let Some(whole) = known.iter().find(|whole| whole.strip_suffix(name).is_some_and(is_operators)) {
        return format!("; {whole} starts with an operator, so write {whole:?}, in double quotes");
    }
    let distance = |other: &String| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let is_near = |other: &&String| 2 * distance(other) <= name.len().max(other.len()) + 1;
    let nearest = known.iter().filter(is_near).min_by_key(|other| distance(other));
    nearest.map_or(String::new(), |nearest| format!("; did you mean {nearest:?}?"))
}
