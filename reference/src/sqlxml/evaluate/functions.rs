//! The functions that SQLXML refuses, as XPath 1.0 defines them.

use super::{Evaluator, Focus, Value};
use crate::limits::Limit;
use crate::sql::Operator;
use crate::sqlxml::error::Result;
use crate::sqlxml::view::NodeId;
use crate::sqlxml::xpath::Function;
use crate::xml::chars::is_space;

impl Evaluator<'_> {
    pub(super) fn call(self, function: Function, arguments: Vec<Value>, focus: Focus) -> Result<Value> {
        let (mut strings, mut numbers, mut bytes) = (Vec::new(), Vec::new(), 0);
        for argument in arguments {
            if let Value::Number(number) = argument {
                numbers.push(number);
            } else {
                let text = argument.string();
                bytes += text.bytes();
                Limit::VALUE_SIZE.check(bytes)?;
                self.cx.spend_on_bytes(text.bytes())?;
                strings.push(text.lossy().into_owned());
            }
        }
        let string = |text: &str| Value::String(text.into());
        Ok(match (function, &strings[..], &numbers[..]) {
            (Function::Last, ..) => Value::Number(focus.size as f64),
            (Function::Position, ..) => Value::Number(focus.position as f64),
            (Function::Concat, ..) => string(&strings.concat()),
            (Function::StartsWith, [text, part], _) => Value::Boolean(text.starts_with(part)),
            (Function::Contains, [text, part], _) => Value::Boolean(text.contains(part)),
            (Function::SubstringBefore, [text, part], _) => string(text.split_once(part).unwrap_or_default().0),
            (Function::SubstringAfter, [text, part], _) => string(text.split_once(part).unwrap_or_default().1),
            (Function::Substring, [text], [start, length @ ..]) => {
                let end = length.first().map_or(f64::INFINITY, |&length| round(*start) + round(length));
                let places = (1u32..).map(|place| (round(*start)..end).contains(&place.into()));
                string(&text.chars().zip(places).filter_map(|(c, within)| within.then_some(c)).collect::<String>())
            }
            (Function::StringLength, [text], _) => Value::Number(text.chars().count() as f64),
            (Function::NormalizeSpace, [text], _) => {
                string(&text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
            }
            (Function::Translate, [text, from, to], _) => {
                self.cx.spend(text.len().saturating_mul(from.len()) / 4)?;
                let image = |c| from.chars().position(|source| source == c).map_or(Some(c), |at| to.chars().nth(at));
                string(&text.chars().filter_map(image).collect::<String>())
            }
            (Function::Floor, _, [number]) => Value::Number(number.floor()),
            (Function::Ceiling, _, [number]) => Value::Number(number.ceil()),
            (Function::Round, _, [number]) => Value::Number(round(*number)),
            // That leaves `lang`, and no view has an `xml:lang`.
            _ => Value::Boolean(false),
        })
    }

    pub(super) fn aggregate(self, function: Function, nodes: &[NodeId]) -> Result<Value> {
        let mut name = String::new();
        match (function, nodes.first()) {
            (Function::Count, _) => return Ok(Value::Number(nodes.len() as f64)),
            (Function::Sum, _) => {
                let add = |sum, &node| self.arithmetic(Operator::Add, sum, self.node_number(node)?);
                return nodes.iter().try_fold(0.0, add).map(Value::Number);
            }
            (_, None) => {}
            (Function::LocalName, Some(&node)) => name += &self.view.declaration(node).name,
            (Function::NamespaceUri, Some(&node)) => {
                name += self.view.mapping.namespace(self.view.declaration_id(node))
            }
            (_, Some(&node)) => self.view.write_name(node, &mut name),
        }
        Ok(Value::String(name.into()))
    }
}

/// Halves go up, and what rounds to zero keeps its sign.
fn round(number: f64) -> f64 {
    let floor = number.floor();
    (if number - floor >= 0.5 { floor + 1.0 } else { floor }).copysign(number)
}
