//! From text to a tree that holds SBML core and nothing else.

use roxmltree::{Document, Error};

use crate::note::{Report, excerpt};

pub type Node<'a> = roxmltree::Node<'a, 'a>;

const MAX_DEPTH: usize = 1_000;
/// On one element. The XML parser takes time with the square of this, and of the next.
const MAX_ATTRIBUTES: usize = 200;
/// Declared on an element and those around it.
const MAX_NAMESPACES: usize = 100;

/// Packages that say nothing about how a model behaves.
const DECORATIVE: [&str; 3] = ["layout", "render", "groups"];

/// The namespaces that two of them had in Level 2.
const OLD_PACKAGES: [(&str, &str); 2] = [
    ("http://projects.eml.org/bcb/sbml/level2", "layout"),
    ("http://projects.eml.org/bcb/sbml/render/level2", "render"),
];

/// The elements that each element may hold, beside `notes` and `annotation`, in any version.
const CHILDREN: [(&str, &str); 26] = [
    ("sbml", "model"),
    (
        "model",
        "listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents",
    ),
    ("listOfFunctionDefinitions", "functionDefinition"),
    ("listOfUnitDefinitions", "unitDefinition"),
    ("unitDefinition", "listOfUnits"),
    ("listOfUnits", "unit"),
    ("listOfCompartmentTypes", "compartmentType"),
    ("listOfSpeciesTypes", "speciesType"),
    ("listOfCompartments", "compartment"),
    ("listOfSpecies", "species"),
    ("listOfParameters", "parameter"),
    ("listOfLocalParameters", "localParameter"),
    ("listOfInitialAssignments", "initialAssignment"),
    ("listOfRules", "assignmentRule rateRule algebraicRule"),
    ("listOfConstraints", "constraint"),
    ("constraint", "math message"),
    ("listOfReactions", "reaction"),
    ("reaction", "listOfReactants listOfProducts listOfModifiers kineticLaw"),
    ("listOfReactants listOfProducts", "speciesReference"),
    ("speciesReference", "stoichiometryMath"),
    ("listOfModifiers", "modifierSpeciesReference"),
    ("kineticLaw", "math listOfParameters listOfLocalParameters"),
    ("listOfEvents", "event"),
    ("event", "trigger delay priority listOfEventAssignments"),
    ("listOfEventAssignments", "eventAssignment"),
    (
        "functionDefinition initialAssignment assignmentRule rateRule algebraicRule stoichiometryMath trigger delay priority eventAssignment",
        "math",
    ),
];

const ATTRIBUTES: &str = "id name metaid sboTerm level version substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits conversionFactor kind exponent scale multiplier offset spatialDimensions size units outside constant compartmentType speciesType compartment initialAmount initialConcentration spatialSizeUnits hasOnlySubstanceUnits boundaryCondition charge value symbol variable reversible fast species stoichiometry useValuesFromTriggerTime initialValue persistent";

pub fn is_among(word: &str, words: &str) -> bool {
    words.as_bytes().split(|&byte| byte == b' ').any(|other| other == word.as_bytes())
}

pub fn tag(node: Node<'_>) -> &str {
    node.tag_name().name()
}

pub fn at(node: Node<'_>) -> usize {
    node.range().start
}

pub fn attribute<'a>(node: Node<'a>, name: &str) -> Option<&'a str> {
    let plain = node.attributes().find(|a| a.name() == name && a.namespace().is_none());
    plain.map(|attribute| attribute.value().trim())
}

pub fn elements(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().filter(Node::is_element).collect()
}

pub fn child<'a>(node: Node<'a>, name: &str) -> Option<Node<'a>> {
    node.children().find(|child| tag(*child) == name && !is_decorative(*child))
}

/// The members of one of `node`'s lists.
pub fn members<'a>(node: Node<'a>, list: &str) -> Vec<Node<'a>> {
    let mut members = child(node, list).map(elements).unwrap_or_default();
    members.retain(|&member| !is_among(tag(member), "notes annotation") && !is_decorative(member));
    members
}

/// The expression in `node`'s `math`.
pub fn math(node: Node<'_>) -> Option<Node<'_>> {
    child(node, "math")?.first_element_child()
}

pub fn flag(node: Node<'_>, name: &str, default: bool, report: &mut Report<'_>) -> bool {
    match attribute(node, name) {
        None => default,
        Some("true" | "1") => true,
        Some("false" | "0") => false,
        Some(other) => {
            let message = format!("`{name}` must be `true` or `false`, not `{}`", excerpt(other));
            report.error(at(node), message);
            default
        }
    }
}

pub fn numeric(node: Node<'_>, name: &str, report: &mut Report<'_>) -> Option<f64> {
    Some(parse_number(node, attribute(node, name)?, report).unwrap_or(1.0))
}

pub fn parse_number(node: Node<'_>, text: &str, report: &mut Report<'_>) -> Option<f64> {
    text.trim().parse().ok().or_else(|| {
        let help = if text.contains(',') { "; SBML has a decimal point and no commas" } else { "" };
        report.fail(at(node), format!("`{}` is not a number{help}", excerpt(text)))
    })
}

pub fn parse<'t>(text: &'t str, report: &mut Report<'_>) -> Option<Document<'t>> {
    if let Err((offset, message)) = within_limits(text) {
        return report.fail(offset, message);
    }
    let error = match Document::parse(text) {
        Ok(document) => return Some(document),
        Err(error) => error,
    };
    if matches!(error, Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode) {
        return report.fail(text.trim_end().len(), "the XML is cut off: it ends inside an element");
    }
    let position = error.pos();
    let lines = text.split_inclusive('\n').take(position.row.saturating_sub(1) as usize);
    let line: usize = lines.map(str::len).sum();
    let column = text[line..].char_indices().nth(position.col.saturating_sub(1) as usize);
    let cause = excerpt(&error.to_string().replace(&format!(" at {position}"), ""));
    report.fail(line + column.map_or(0, |(at, _)| at), format!("the XML is malformed: {cause}"))
}

/// Looks over the tags before the parser builds anything. Malformed XML is left to the parser.
fn within_limits(text: &str) -> Result<(), (usize, String)> {
    // For each open element, the namespaces declared up to it.
    let mut open: Vec<usize> = Vec::new();
    let mut from = 0;
    while let Some(found) = text[from..].find('<') {
        let (start, rest) = (from + found, &text[from + found..]);
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("</", ">")];
        if let Some((begin, end)) = skipped.iter().find(|(begin, _)| rest.starts_with(begin)) {
            if *begin == "</" {
                open.pop();
            }
            from = rest[begin.len()..].find(end).map_or(text.len(), |at| start + begin.len() + at);
            continue;
        }
        if rest.starts_with("<!") {
            let message = "a DOCTYPE is refused: SBML needs none, and its entities could expand without bound or name other files";
            return Err((start, message.to_owned()));
        }
        let (length, attributes, declared) = start_tag(rest);
        let namespaces = open.last().unwrap_or(&0) + declared;
        for (count, most, what) in [
            (open.len() + 1, MAX_DEPTH, "levels of nesting"),
            (attributes, MAX_ATTRIBUTES, "attributes"),
            (namespaces, MAX_NAMESPACES, "namespaces"),
        ] {
            if count > most {
                let message =
                    format!("the XML has more than {most} {what} here, which is the limit");
                return Err((start, message));
            }
        }
        if !rest[..length].ends_with('/') {
            open.push(namespaces);
        }
        from = start + length;
    }
    Ok(())
}

/// The length of a tag before its `>`, its attributes, and how many of them declare a namespace.
fn start_tag(text: &str) -> (usize, usize, usize) {
    let (mut quote, mut attributes, mut namespaces) = (None, 0, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (Some(open), _) => quote = (open != byte).then_some(open),
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (None, b'x') => namespaces += usize::from(text[at..].starts_with("xmlns")),
            (None, b'>') => return (at, attributes, namespaces),
            _ => {}
        }
    }
    (text.len(), attributes, namespaces)
}

/// The Level 3 package that a namespace belongs to.
fn package(namespace: &str) -> Option<&str> {
    if let Some((_, name)) = OLD_PACKAGES.iter().find(|old| old.0 == namespace) {
        return Some(name);
    }
    let name = namespace.strip_prefix("http://www.sbml.org/sbml/level3/")?.split('/').nth(1)?;
    (name != "core").then_some(name)
}

/// Whether the file marks a layout of Level 2 as a package.
pub fn has_old_layout(root: Node<'_>) -> bool {
    root.attributes().any(|it| OLD_PACKAGES.iter().any(|old| Some(old.0) == it.namespace()))
}

fn is_decorative(node: Node<'_>) -> bool {
    node.tag_name().namespace().and_then(package).is_some_and(|name| DECORATIVE.contains(&name))
}

/// Refuses every package and element that the import would otherwise pass over.
pub fn check_structure(root: Node<'_>, report: &mut Report<'_>) {
    let mut reported = Vec::new();
    let mut waiting = vec![root];
    while let Some(node) = waiting.pop() {
        let mut foreign = |namespace, offset, required, report: &mut Report<'_>| {
            if !reported.contains(&namespace) && reported.len() < MAX_NAMESPACES {
                reported.push(namespace);
                report_package(namespace, offset, required, report);
            }
        };
        for attribute in node.attributes() {
            let (name, offset) = (attribute.name(), attribute.range().start);
            match attribute.namespace() {
                Some(uri) if name == "required" || package(uri).is_some() => {
                    let required = name == "required" && is_among(attribute.value(), "true 1");
                    foreign(uri, offset, required, report);
                }
                None if !is_among(name, ATTRIBUTES) => report.warn(
                    offset,
                    format!("SBML has no attribute `{}`, so it is left out", excerpt(name)),
                ),
                _ => {}
            }
        }
        if node.first_element_child().is_none() {
            continue;
        }
        let allowed = CHILDREN.iter().find(|(parents, _)| is_among(tag(node), parents));
        let mut seen = Vec::new();
        for child in elements(node) {
            let (name, namespace) = (tag(child), child.tag_name().namespace());
            let is_core = namespace == root.tag_name().namespace();
            match namespace {
                Some(uri) if !is_core && name != "math" => foreign(uri, at(child), false, report),
                _ if is_among(name, "notes annotation") => {}
                _ if !allowed.is_some_and(|(_, names)| is_among(name, names)) => report.error(
                    at(child),
                    format!("SBML has no element `{}` in `{}`", excerpt(name), tag(node)),
                ),
                _ if seen.contains(&name) => {
                    report.error(at(child), format!("`{}` has a second `{name}`", tag(node)));
                }
                _ => {
                    if !tag(node).starts_with("listOf") {
                        seen.push(name);
                    }
                    if !is_among(name, "math message") {
                        waiting.push(child);
                    }
                }
            }
        }
    }
}

fn report_package(namespace: &str, offset: usize, required: bool, report: &mut Report<'_>) {
    let name = excerpt(package(namespace).unwrap_or(namespace));
    if !required && package(namespace).is_some_and(|name| DECORATIVE.contains(&name)) {
        let message = format!("the package `{name}` is left out; it has no effect on a run");
        return report.warn(offset, message);
    }
    let help = if name == "comp" { "; flatten the model first" } else { "" };
    report.error(offset, format!("the package `{name}` is not supported, only SBML core{help}"));
}
