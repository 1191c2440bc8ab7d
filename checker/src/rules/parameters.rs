//! Substitution for a parameter, always in the whole node.

use stabcert_formats::certificate::Witness;
use stabcert_formats::{Map, Parameter, Term};

use super::{Checked, Child, Children, Rules};

impl<'a> Rules<'a> {
    /// Where `n = k`, the two can be exchanged.
    pub(super) fn instantiate(
        &mut self,
        parameter: Parameter,
        value: i64,
        [at_least, at_most]: [&'a Witness; 2],
    ) -> Children {
        self.table.name(parameter.0)?;
        self.at_least(&parameter.into(), &value.into(), at_least)?;
        self.at_least(&value.into(), &parameter.into(), at_most)?;
        Ok(vec![self.substituted(parameter, value.into())?])
    }

    /// A model at `n` is a model of one child at `n / 2`, rounded down, which is no larger.
    pub(super) fn normalize(&mut self, parameter: Parameter) -> Children {
        self.table.name(parameter.0)?;
        let even = Term::from(parameter).times(2)?;
        let odd = even.plus(1)?;
        Ok(vec![self.substituted(parameter, even)?, self.substituted(parameter, odd)?])
    }

    fn substituted(&mut self, parameter: Parameter, image: Term) -> Checked<Child> {
        let images = Map::from_iter([(parameter, image)]);
        Ok(Child::Replace(self.pool.set_parameters(&self.formulas(), &images)?))
    }
}
