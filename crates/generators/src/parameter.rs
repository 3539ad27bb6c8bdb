//! The named parameters of a family, and their checked values.

/// The values that a parameter takes.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Number { min: usize, max: usize },
    Fraction,
    Choice(&'static [&'static str]),
}

/// A named parameter of a family.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name, as a flag without the dashes and as a key in a grid file.
    pub name: &'static str,
    /// One line on what it sets.
    pub help: &'static str,
    /// The value that it has when none is given.
    pub default: Option<&'static str>,
    /// Whether a value must be given.
    pub required: bool,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Value {
    Number(usize),
    Fraction(f64),
    Choice(&'static str),
}

impl Parameter {
    pub(crate) const fn number(name: &'static str, min: usize, max: usize, help: &'static str) -> Self {
        Self { name, help, default: None, required: true, kind: Kind::Number { min, max } }
    }

    pub(crate) const fn fraction(name: &'static str, help: &'static str) -> Self {
        Self { name, help, default: None, required: true, kind: Kind::Fraction }
    }

    /// The first choice is the default.
    pub(crate) const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self { name, help, default: Some(choices[0]), required: false, kind: Kind::Choice(choices) }
    }

    pub(crate) const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), required: false, ..self }
    }

    pub(crate) const fn optional(self) -> Self {
        Self { required: false, ..self }
    }

    /// The values that it takes, in words.
    pub fn accepts(&self) -> String {
        match self.kind {
            Kind::Number { min, max } => format!("a whole number from {min} to {max}"),
            Kind::Fraction => "a number from 0 to 1".to_owned(),
            Kind::Choice(choices) => choices.join(" or "),
        }
    }

    fn parse(&self, text: &str) -> Result<Value, String> {
        let value = match self.kind {
            Kind::Number { min, max } => {
                text.parse().ok().filter(|number| (min..=max).contains(number)).map(Value::Number)
            }
            Kind::Fraction => {
                text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).map(Value::Fraction)
            }
            Kind::Choice(choices) => {
                choices.iter().copied().find(|&choice| choice == text).map(Value::Choice)
            }
        };
        value.ok_or_else(|| format!("`{}` must be {}, not `{text}`", self.name, self.accepts()))
    }
}

/// The checked values of a family's parameters, defaults included.
pub(crate) struct Arguments(Vec<(&'static str, Value)>);

impl Arguments {
    pub fn parse<'a>(
        parameters: &[Parameter],
        given: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, String> {
        let mut arguments = Self(Vec::new());
        for (name, text) in given {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == name) else {
                let names: Vec<_> = parameters.iter().map(|parameter| parameter.name).collect();
                return Err(format!("there is no parameter `{name}`; it takes {}", names.join(", ")));
            };
            if arguments.get(name).is_some() {
                return Err(format!("`{name}` is given twice"));
            }
            arguments.0.push((parameter.name, parameter.parse(text)?));
        }
        for parameter in parameters {
            match (arguments.get(parameter.name), parameter.default) {
                (None, Some(default)) => arguments.0.push((parameter.name, parameter.parse(default)?)),
                (None, None) if parameter.required => {
                    return Err(format!("`{}` is missing: {}", parameter.name, parameter.accepts()));
                }
                _ => {}
            }
        }
        Ok(arguments)
    }

    fn get(&self, name: &str) -> Option<Value> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn optional_number(&self, name: &str) -> Option<usize> {
        if let Value::Number(number) = self.get(name)? { Some(number) } else { None }
    }

    pub fn number(&self, name: &str) -> usize {
        self.optional_number(name).expect("the family requires this number or has a default for it")
    }

    /// The fraction `name` of `total`, rounded to the nearest whole number.
    pub fn share_of(&self, name: &str, total: u64) -> Option<u64> {
        let Value::Fraction(share) = self.get(name)? else { return None };
        Some(((share * total as f64).round() as u64).min(total))
    }

    /// How many of `total` things are asked for, by the number `count` or by the fraction `share`.
    pub fn count_or_share(&self, count: &str, share: &str, total: u64) -> Result<usize, String> {
        match (self.optional_number(count), self.share_of(share, total)) {
            (Some(number), None) if number as u64 <= total => Ok(number),
            (Some(number), None) => Err(format!("`{count}` is {number}, but only {total} are possible")),
            (None, Some(number)) => Ok(usize::try_from(number).unwrap_or(usize::MAX)),
            _ => Err(format!("give exactly one of `{count}` and `{share}`")),
        }
    }

    pub fn is(&self, name: &str, choice: &str) -> bool {
        matches!(self.get(name), Some(Value::Choice(chosen)) if chosen == choice)
    }
}
