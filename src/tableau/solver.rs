//! Wraps the incremental SAT solver `batsat`, so that a call charges the meter for its work and can pause.

pub(super) use batsat::Lit as Literal;
use batsat::{Callbacks, ClauseKind, SolverInterface, lbool};

use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};

/// A call first pauses after this many conflicts. The solver restarts after each pause, so it is allowed a quarter more
/// conflicts each time.
const FIRST_CONFLICTS: usize = 200;

#[derive(Default)]
struct Stretch {
    conflicts_left: usize,
}

impl Callbacks for Stretch {
    fn on_new_clause(&mut self, _: &[Literal], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

#[derive(Default)]
pub(super) struct Solver {
    solver: batsat::Solver<Stretch>,
    clause: Vec<Literal>,
    /// Whether a decision first tries the variable's last value (phase saving). Otherwise it first tries false.
    saves_phases: bool,
}

impl Solver {
    pub(super) fn with_saved_phases() -> Self {
        Self { saves_phases: true, ..Self::default() }
    }

    pub(super) fn variable(&mut self) -> Literal {
        Literal::new(
            self.solver.new_var(if self.saves_phases { lbool::UNDEF } else { lbool::FALSE }, true),
            true,
        )
    }

    /// A new activation literal, or *switch*. Assuming it switches on the clauses that contain its negation. The solver
    /// never branches on it.
    pub(super) fn switch(&mut self) -> Literal {
        Literal::new(self.solver.new_var(lbool::FALSE, false), true)
    }

    pub(super) fn variable_count(&self) -> usize {
        self.solver.num_vars().index()
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Literal>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub(super) async fn is_satisfiable(
        &mut self,
        assumed: &[Literal],
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let mut conflicts = FIRST_CONFLICTS;
        loop {
            self.solver.cb_mut().conflicts_left = conflicts;
            let before = self.solver.num_propagations();
            let answer = self.solver.solve_limited(assumed);
            let propagations = usize::try_from(self.solver.num_propagations() - before).unwrap_or(usize::MAX);
            meter.charge(cost::LOOK_UP.saturating_mul(8 + propagations));
            meter.pause().await?;
            if answer != lbool::UNDEF {
                return Ok(answer == lbool::TRUE);
            }
            conflicts += conflicts / 4;
        }
    }

    /// Whether the assumption is in the unsatisfiable core of the last call, which must have been unsatisfiable.
    pub(super) fn is_in_core(&self, assumed: Literal) -> bool {
        self.solver.unsat_core_contains_var(assumed.var())
    }

    /// Whether the literal is true in the model of the last call, which must have been satisfiable.
    pub(super) fn is_true(&self, literal: Literal) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}
