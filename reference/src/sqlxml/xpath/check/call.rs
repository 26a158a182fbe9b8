//! Types function calls.

use super::{Checker, Focus, Operand, invalid};
use crate::rules::Rule;
use crate::sqlxml::error::{Error, Result};
use crate::sqlxml::xpath::function::{Function, Parameters, Signature};
use crate::sqlxml::xpath::syntax::{Expr, Origin};
use crate::sqlxml::xpath::typed::{Declarations, Path, Start, Term, Type};

impl Checker<'_> {
    pub(super) fn call(&mut self, name: &str, arguments: &[Expr], focus: Focus) -> Result<Operand> {
        let context_node = [Expr::Path(Origin::Context, Vec::new())];
        let or_context = if arguments.is_empty() { &context_node } else { arguments };
        let (term, ty) = match (name, arguments, or_context) {
            ("true" | "false", [], _) => (Term::Boolean(name == "true"), Type::Boolean),
            ("not", [operand], _) => (Term::Not(Box::new(self.condition(operand, focus)?)), Type::Boolean),
            ("boolean", [operand], _) => (self.condition(operand, focus)?, Type::Boolean),
            ("number", _, [operand]) => (self.scalar(operand, Type::Number, focus)?, Type::Number),
            ("string", _, [operand]) => (self.scalar(operand, Type::String, focus)?, Type::String),
            ("id", [_], _) => {
                self.object(Rule::NO_NODE_FUNCTIONS, "id() is not supported");
                self.not_modelled("id()");
                return Ok(Operand::Nodes(Path {
                    start: Start::Root,
                    steps: Vec::new(),
                    selects: Declarations::new(),
                }));
            }
            // The draft that SQLXML follows calls it so.
            ("normalize", ..) => return Err(Error::refused(Rule::NO_STRING_FUNCTIONS, "normalize() is not supported")),
            _ => {
                let signature = Signature::of(name).ok_or_else(|| no_such_function(name, arguments))?;
                self.object(signature.refused_by, format_args!("{name}() is not supported"));
                let arguments = match signature.parameters {
                    Parameters::NodesOrContext | Parameters::StringOrContext => or_context,
                    _ => arguments,
                };
                let call = |this: &mut Self| this.refused_call(name, &signature, arguments, focus);
                (if signature.result == Type::Boolean { self.quantified(call) } else { call(self) }?, signature.result)
            }
        };
        Ok(Operand::Scalar(term, ty))
    }

    fn refused_call(&mut self, name: &str, signature: &Signature, arguments: &[Expr], focus: Focus) -> Result<Term> {
        let types = match (signature.parameters, arguments) {
            (Parameters::Nodes | Parameters::NodesOrContext, [nodes]) => {
                let path = self.nodes(nodes, focus, format_args!("{name}()"))?;
                if signature.function == Function::Sum {
                    self.read(&path, Type::Number);
                }
                return Ok(Term::Aggregate(signature.function, path));
            }
            (Parameters::Exactly(types), _) if types.len() == arguments.len() => types,
            (Parameters::StringOrContext, [_]) | (Parameters::Strings, [_, _, ..]) => &[Type::String],
            (Parameters::Range, [_, _] | [_, _, _]) => &[Type::String, Type::Number, Type::Number],
            _ => return Err(no_such_function(name, arguments)),
        };
        let terms = arguments.iter().zip(types.iter().cycle()).map(|(argument, &ty)| self.scalar(argument, ty, focus));
        Ok(Term::Call(signature.function, terms.collect::<Result<_>>()?))
    }
}

fn no_such_function(name: &str, arguments: &[Expr]) -> Error {
    let (count, plural) = (arguments.len(), if arguments.len() == 1 { "" } else { "s" });
    invalid(format_args!("XPath has no function {name}() with {count} argument{plural}"))
}
