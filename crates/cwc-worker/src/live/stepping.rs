//! What the stepper asks of a session: listing, explaining and taking steps by hand.

use cwc_analysis::StateText;
use cwc_core::{LabelledTerm, Model, RunError};
use cwc_teach::stepper::{Choice, Explanation, Stepper};

use super::past::Past;
use super::run::Run;
use super::session::Session;
use super::{Group, Hand, Listing, Paging, Phase, Steering};

const RULES_PER_PAGE: usize = 12;
const CHAIN_STATE: &str = "A state of the chain";

impl Session {
    fn with_stepper<T>(
        &mut self,
        ask: impl FnOnce(&mut Stepper, &Model) -> Result<T, RunError>,
    ) -> Result<T, RunError> {
        let shown = self.replay.as_ref().map_or(&self.run, |replay| &replay.run);
        let (simulation, model) = (shown.simulation(), shown.model());
        let stepper = match &mut self.stepper {
            Some(stepper) => stepper,
            none => none.insert(Stepper::new(
                model,
                simulation.term(),
                simulation.params(),
                simulation.time(),
            )?),
        };
        ask(stepper, model)
    }

    pub fn explain(&mut self, choice: Choice) -> Option<Explanation> {
        if self.is_busy() {
            return None;
        }
        self.with_stepper(|stepper, model| stepper.explain(model, choice)).ok()?
    }

    pub fn take(&mut self, choice: Choice) -> Result<(), RunError> {
        self.pause();
        if matches!(self.phase, Phase::Failed(_)) && self.replay.is_none() {
            return Ok(());
        }
        let Some(term) = self.with_stepper(|stepper, model| stepper.take(model, choice))? else {
            return Ok(());
        };
        self.rewind();
        let description = format!("{}, chosen", self.run.model().rules[choice.rule].name);
        self.steer(self.run.stepped(&term, choice.rule)?, Hand::Took(choice), description);
        Ok(())
    }

    fn steer(&mut self, mut steered: Run, hand: Hand, description: String) {
        let (by_hand, time, changes) = self.run.position();
        self.steerings.truncate(by_hand as usize);
        self.steerings.push(Steering { changes, time, hand });
        self.log.branch(&self.run);
        self.phase = steered.fire_due_events(Phase::Paused);
        self.run = steered;
        self.branch();
        self.past.remember(&self.run, &self.phase, description);
    }

    /// The events of each state have fired already, so only a step into it may set them off.
    pub fn walk(&mut self, states: &[StateText]) -> Result<(), RunError> {
        for (at, text) in states.iter().enumerate() {
            let mut store = self.run.model().store.clone();
            let Some(state) = text.read(self.run.model(), &mut store) else { break };
            let present = self.run.simulation();
            if at == 0
                && present.term().erase(&mut store) == state.term
                && present.params() == state.params
            {
                continue;
            }
            if at > 0
                && let Some(choice) = self.with_stepper(|stepper, model| {
                    stepper.choice_leading_to(model, &store, &state)
                })?
            {
                self.take(choice)?;
                continue;
            }
            let placed =
                self.run.placed_in(&LabelledTerm::new(&store, &state.term), &state.params)?;
            self.steer(placed, Hand::Placed(text.clone()), CHAIN_STATE.to_owned());
            if at == 0 {
                self.past = Past::new(&self.run, &Phase::Ready, CHAIN_STATE);
                self.log = Default::default();
            }
        }
        self.go_to(0);
        Ok(())
    }

    pub fn listing(&mut self, paging: &Paging) -> Listing {
        if let (Phase::Failed(error), None) = (&self.phase, &self.replay) {
            return Listing { error: Some(error.clone()), ..Listing::default() };
        }
        self.list(paging)
            .unwrap_or_else(|error| Listing { error: Some(error.into()), ..Listing::default() })
    }

    fn list(&mut self, paging: &Paging) -> Result<Listing, RunError> {
        let rates = self.shown().simulation().rule_rates()?;
        let enabled: Vec<usize> = (0..rates.len()).filter(|&rule| rates[rule] > 0.0).collect();
        let page = paging.rules.min(enabled.len().saturating_sub(1) / RULES_PER_PAGE);
        let mut groups = Vec::new();
        for &rule in enabled.iter().skip(page * RULES_PER_PAGE).take(RULES_PER_PAGE) {
            let page = paging.rows.filter(|rows| rows.0 == rule).map_or(0, |rows| rows.1);
            let (rows, more) =
                self.with_stepper(|stepper, model| stepper.page(model, rule, page))?;
            groups.push(Group { rule, rate: rates[rule], rows, page, more });
        }
        Ok(Listing {
            total_rate: rates.iter().sum(),
            groups,
            page,
            more: enabled.len() > (page + 1) * RULES_PER_PAGE,
            error: None,
        })
    }
}
