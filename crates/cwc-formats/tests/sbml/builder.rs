//! Small SBML documents, with mathematics in prefix notation: `(times k (minus X 1))`.

use cwc_core::{Method, Model, Settings};
use cwc_formats::{Note, OpenError, Opened, Wishes, open_with};
use cwc_sim::{Program, Recorder, Simulation};

const LISTS: [&str; 10] = [
    "FunctionDefinitions",
    "UnitDefinitions",
    "Compartments",
    "Species",
    "Parameters",
    "InitialAssignments",
    "Rules",
    "Constraints",
    "Reactions",
    "Events",
];

pub fn math(text: &str) -> String {
    let (mut out, mut open) = (String::new(), Vec::new());
    let text = text.replace('(', " (").replace(')', " ) ");
    let csymbol = |name: &str| {
        format!("<csymbol definitionURL='http://www.sbml.org/sbml/symbols/{name}'>s</csymbol>")
    };
    for word in text.split_whitespace() {
        out += &match word.strip_prefix('(') {
            Some(
                name @ ("piecewise" | "piece" | "otherwise" | "lambda" | "bvar" | "degree"
                | "logbase"),
            ) => {
                open.push(name);
                format!("<{name}>")
            }
            Some(name) => {
                open.push("apply");
                match name.split_at(1) {
                    ("$", name) => format!("<apply>{}", csymbol(name)),
                    ("@", name) => format!("<apply><ci>{name}</ci>"),
                    _ => format!("<apply><{name}/>"),
                }
            }
            None if word == ")" => format!("</{}>", open.pop().unwrap()),
            None if word.starts_with('$') => csymbol(&word[1..]),
            None if word.starts_with('<') => word.replace('~', " "),
            None if word.parse::<f64>().is_ok() => format!("<cn> {word} </cn>"),
            None => format!("<ci> {word} </ci>"),
        };
    }
    format!("<math xmlns='http://www.w3.org/1998/Math/MathML'>{out}</math>")
}

#[derive(Clone)]
pub struct Sbml {
    edition: (u8, u8),
    attributes: String,
    method: Option<Method>,
    members: Vec<(&'static str, String)>,
}

impl Sbml {
    pub fn new(level: u8, version: u8) -> Sbml {
        Sbml {
            edition: (level, version),
            attributes: String::new(),
            members: Vec::new(),
            method: Some(Method::Exact),
        }
    }

    /// Level 3 Version 2, with a compartment `cell` of size 2 and these amounts, such as `X=5 Y=0`.
    pub fn with(amounts: &str) -> Sbml {
        let cell = Sbml::new(3, 2).add("Compartments", "<compartment id='cell' size='2'/>");
        amounts.split_whitespace().filter_map(|entry| entry.split_once('=')).fold(
            cell,
            |sbml, (id, amount)| {
                sbml.species(id, &format!("initialAmount='{amount}' hasOnlySubstanceUnits='true'"))
            },
        )
    }

    pub fn attributes(self, attributes: &str) -> Sbml {
        Sbml { attributes: attributes.into(), ..self }
    }

    pub fn add(mut self, list: &'static str, member: &str) -> Sbml {
        self.members.push((list, member.into()));
        self
    }

    pub fn species(self, id: &str, attributes: &str) -> Sbml {
        self.add("Species", &format!("<species id='{id}' compartment='cell' {attributes}/>"))
    }

    pub fn params(self, values: &str) -> Sbml {
        values.split_whitespace().filter_map(|entry| entry.split_once('=')).fold(
            self,
            |sbml, (id, value)| {
                sbml.add(
                    "Parameters",
                    &format!("<parameter id='{id}' value='{value}' constant='false'/>"),
                )
            },
        )
    }

    pub fn function(self, id: &str, lambda: &str) -> Sbml {
        self.add(
            "FunctionDefinitions",
            &format!("<functionDefinition id='{id}'>{}</functionDefinition>", math(lambda)),
        )
    }

    pub fn initially(self, id: &str, value: &str) -> Sbml {
        self.add(
            "InitialAssignments",
            &format!("<initialAssignment symbol='{id}'>{}</initialAssignment>", math(value)),
        )
    }

    pub fn rule(self, id: &str, value: &str) -> Sbml {
        self.add(
            "Rules",
            &format!("<assignmentRule variable='{id}'>{}</assignmentRule>", math(value)),
        )
    }

    /// `R`, `R2`, … from an equation such as `2*X -> Y` or `X <-> Y`.
    pub fn reaction(self, equation: &str, law: &str) -> Sbml {
        self.reaction_with(equation, &math(law))
    }

    pub fn reaction_with(self, equation: &str, law: &str) -> Sbml {
        let (left, right) = equation.split_once("->").unwrap();
        let side = |side: &str| -> String {
            let items = side
                .trim_end_matches('<')
                .split_whitespace()
                .map(|item| item.split_once('*').unwrap_or(("1", item)));
            items
                .map(|(copies, id)| {
                    format!("<speciesReference species='{id}' stoichiometry='{copies}'/>")
                })
                .collect()
        };
        let earlier = self.members.iter().filter(|member| member.0 == "Reactions").count();
        let reaction = format!(
            "<reaction id='R{}' reversible='{}'><listOfReactants>{}</listOfReactants><listOfProducts>{}</listOfProducts><kineticLaw>{law}</kineticLaw></reaction>",
            if earlier == 0 { String::new() } else { (earlier + 1).to_string() },
            left.ends_with('<'),
            side(left),
            side(right)
        );
        self.add("Reactions", &reaction)
    }

    /// `options` are words among `early` (may fire at time 0), `fickle` (not persistent), `late`
    /// (values from the time of execution) and a number (its priority).
    pub fn event(
        self,
        id: &str,
        options: &str,
        trigger: &str,
        assignments: &[(&str, &str)],
    ) -> Sbml {
        let [initial, persistent, from_trigger] =
            ["early", "fickle", "late"].map(|word| !options.contains(word));
        let priority = options.split(' ').find(|word| word.parse::<f64>().is_ok());
        let priority = priority
            .map(|value| format!("<priority>{}</priority>", math(value)))
            .unwrap_or_default();
        let assignment = |(id, value): &(&str, &str)| {
            format!("<eventAssignment variable='{id}'>{}</eventAssignment>", math(value))
        };
        let event = format!(
            "<event id='{id}' useValuesFromTriggerTime='{from_trigger}'><trigger initialValue='{initial}' persistent='{persistent}'>{}</trigger>{priority}<listOfEventAssignments>{}</listOfEventAssignments></event>",
            math(trigger),
            assignments.iter().map(assignment).collect::<String>()
        );
        self.add("Events", &event)
    }

    /// Changes the text of the members.
    pub fn edit(mut self, old: &str, new: &str) -> Sbml {
        assert!(self.text().contains(old), "{old}");
        self.members.iter_mut().for_each(|member| member.1 = member.1.replace(old, new));
        self
    }

    pub fn text(&self) -> String {
        let (level, version) = self.edition;
        let path = match self.edition {
            (2, 1) => "level2".to_owned(),
            (3, _) => format!("level3/version{version}/core"),
            _ => format!("level{level}/version{version}"),
        };
        let mut out = format!(
            "<sbml xmlns='http://www.sbml.org/sbml/{path}' level='{level}' version='{version}'>\n<model {}>\n",
            self.attributes
        );
        for list in LISTS {
            let members = self.members.iter().filter(|member| member.0 == list);
            let members: String = members.map(|member| format!("{}\n", member.1)).collect();
            out += &format!("<listOf{list}>\n{members}</listOf{list}>\n");
        }
        out + "</model>\n</sbml>\n"
    }

    /// It is converted for `exact` unless this says otherwise.
    pub fn by(self, method: Option<Method>) -> Sbml {
        Sbml { method, ..self }
    }

    pub fn rate_rule(self, id: &str, value: &str) -> Sbml {
        self.add("Rules", &format!("<rateRule variable='{id}'>{}</rateRule>", math(value)))
    }

    pub fn open(&self) -> Result<Opened, OpenError> {
        open_with(self.text().as_bytes(), &Wishes { method: self.method, ..Wishes::default() })
    }

    #[track_caller]
    pub fn source(&self) -> String {
        self.open().unwrap().source
    }

    #[track_caller]
    pub fn model(&self) -> Model {
        cwc_syntax::compile(&self.source()).unwrap()
    }

    /// The statements with this keyword, without it, comments and alignment.
    #[track_caller]
    pub fn statements(&self, keyword: &str) -> Vec<String> {
        let source = self.source();
        let lines =
            source.lines().filter_map(|line| line.split("//").next()?.strip_prefix(keyword));
        lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    }

    #[track_caller]
    pub fn warnings(&self) -> String {
        self.open().unwrap().notes.iter().map(|note| format!("{}\n", note.message)).collect()
    }

    /// Asserts an error with these words on the line that holds `marker`.
    #[track_caller]
    pub fn is_refused(&self, words: &str, marker: &str) {
        let errors = self.open().expect_err("it should be refused").errors;
        let line = self.text().lines().position(|line| line.contains(marker)).unwrap() + 1;
        let fits = |error: &Note| error.message.contains(words) && error.line == line;
        assert!(errors.iter().any(fits), "no `{words}` on line {line} in {errors:?}");
    }

    #[track_caller]
    pub fn curve(&self, name: &str, until: u32) -> Vec<f64> {
        curve(&self.model(), name, until)
    }
}

/// An observable at the times 0, 1, …, `until` of one run.
pub fn curve(model: &Model, name: &str, until: u32) -> Vec<f64> {
    let settings =
        Settings { until: Some(until.into()), samples: Some(until), ..Settings::default() };
    let mut recorder =
        Recorder::new(Simulation::new(&Program::new(model.clone()), 1, 0).unwrap(), &settings);
    let mut table = Vec::new();
    recorder.advance(f64::INFINITY, 1_000_000, &mut table).unwrap();
    assert!(recorder.finished());
    let column = model.observables.iter().position(|each| each.name == name).unwrap();
    table.iter().skip(column).step_by(model.observables.len()).copied().collect()
}
