//! The methods of `xml`, and what their queries see of the script.

use ecow::EcoString;

use super::Binder;
use super::expression::check_count;
use super::scope::{Missing, NodeColumn};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::sql::Type;
use crate::tsql::ast::{self, Call, Name, Path, folded};
use crate::tsql::error::BindError;
use crate::tsql::execute::atomic_type;
use crate::tsql::plan::{self, Expr, Kind, Slot, Source};
use crate::tsql::syntax;
use crate::xml::{XML_NAMESPACE, chars};
use crate::xquery::{self, Host, InputType, Method, Parameter, Site};

/// What a method is called on.
struct Receiver {
    input: InputType,
    /// The column's name for messages; empty for any other value.
    source: String,
}

/// The bindings of WITH XMLNAMESPACES, where the default namespace has the empty prefix.
pub(super) fn namespaces(bindings: &[(Option<Name>, Name)], cx: &Context) -> Result<Vec<(EcoString, EcoString)>> {
    let mut namespaces: Vec<(EcoString, EcoString)> = Vec::new();
    for (prefix, uri) in bindings {
        cx.note(Rule::WITH_XMLNAMESPACES);
        cx.spend(namespaces.len())?;
        let name = prefix.as_deref().unwrap_or_default();
        let is_bad = |&(at, c): &(usize, char)| {
            c == ':' || !if at == 0 { chars::is_name_start(c) } else { chars::is_name_char(c) }
        };
        let error = match name.char_indices().find(is_bad) {
            _ if name == "xmlns" => BindError::ReservedPrefix,
            Some((_, bad)) => BindError::InvalidPrefix { prefix: name.into(), bad, code: bad.into() },
            _ if (name == "xml") != (uri == XML_NAMESPACE) => BindError::XmlPrefixMisbound,
            _ if uri.is_empty() => BindError::EmptyUri,
            _ if namespaces.iter().any(|(bound, _)| bound == name) => {
                BindError::PrefixRedefined { prefix: prefix.as_deref().unwrap_or("default").into() }
            }
            _ => {
                namespaces.push((name.into(), uri.as_ref().into()));
                continue;
            }
        };
        return Err(error.into());
    }
    Ok(namespaces)
}

impl<'a> Binder<'a, '_> {
    pub(super) fn methods(&mut self, receiver: &'a ast::Expr<'a>, calls: &'a [Call<'a>]) -> Result<Expr<'a>> {
        let (value, mut receiver) = self.receiver(receiver, &calls[0])?;
        let (mut ty, mut methods) = (value.ty, Vec::with_capacity(calls.len()));
        for call in calls {
            let kind = match (ty, call.name.as_ref()) {
                (Type::Opaque(_), _) => return Err(Fault::unsupported(format!("methods of {ty}"))),
                _ if !ty.is_xml() => return Err(BindError::NoMethods { ty: ty.label() }.into()),
                (_, "query") => Method::Query,
                (_, "value") => Method::Value,
                (_, "exist") => Method::Exist,
                (_, "modify") => return Err(BindError::MisplacedMutator.into()),
                _ => return Err(self.unknown_method(call)),
            };
            let method = self.method(kind, call, &receiver)?;
            (ty, receiver) = (method.ty, Receiver { input: InputType::untyped(), source: String::new() });
            methods.push(method);
        }
        Ok(Expr { kind: Kind::Methods(Box::new(value), methods), ty })
    }

    pub(super) fn nodes(
        &mut self,
        receiver: &'a ast::Expr<'a>,
        call: &'a Call<'a>,
    ) -> Result<(Source<'a>, NodeColumn)> {
        let (value, receiver) = self.receiver(receiver, call)?;
        if call.name != "nodes" {
            return Err(self.unknown_method(call));
        } else if !value.ty.is_xml() {
            return Err(BindError::NodesOfOtherType.into());
        }
        let method = self.method(Method::Nodes, call, &receiver)?;
        let column = NodeColumn { input: method.query.row_type(), source: receiver.source };
        Ok((Source::Nodes(value, method), column))
    }

    fn unknown_method(&self, call: &Call) -> Fault {
        self.cx.note(Rule::METHOD_NAMES);
        BindError::UnknownMethod { name: call.name.to_string() }.into()
    }

    fn receiver(&mut self, receiver: &'a ast::Expr<'a>, call: &Call) -> Result<(Expr<'a>, Receiver)> {
        let (value, source) = match &receiver.0 {
            ast::Kind::Column(path) => {
                let found = if path.0.len() > 2 { None } else { self.look_up(path)?.ok() };
                let found = found.ok_or_else(|| unknown_receiver(path, call))?;
                let value = Expr::slot(found.column.slot, found.column.ty);
                if let Some(node) = &found.column.node {
                    return Ok((value, Receiver { input: node.input.clone(), source: node.source.clone() }));
                }
                (value, found.full_name())
            }
            _ => (self.expression(receiver)?, String::new()),
        };
        let input = match value.ty {
            Type::Xml(Some(typing)) => {
                self.database.collection(typing).map(|(collection, form)| InputType::typed(collection.clone(), form))?
            }
            _ => InputType::untyped(),
        };
        Ok((value, Receiver { input, source }))
    }

    fn method(&mut self, kind: Method, call: &Call, receiver: &Receiver) -> Result<plan::Method> {
        let (name, count) = match kind {
            Method::Query => ("query", 1),
            Method::Value => ("value", 2),
            Method::Exist => ("exist", 1),
            Method::Nodes => ("nodes", 1),
        };
        check_count(name, count, count, call.arguments.len())?;
        let literal = |index: usize| match &call.arguments[index].0 {
            ast::Kind::Text(text, _) => Ok(text.as_ref()),
            _ => {
                self.cx.note(Rule::METHOD_ARGUMENTS_ARE_LITERALS);
                Err(BindError::ArgumentNotLiteral { position: index + 1, method: name })
            }
        };
        let text = literal(0)?;
        let ty = match kind {
            Method::Value => self.value_type(literal(1)?)?,
            Method::Exist => Type::Bit,
            Method::Query | Method::Nodes => Type::XML,
        };
        self.calls_methods = true;
        let (cx, namespaces) = (self.cx, std::mem::take(&mut self.namespaces));
        cx.spend(namespaces.len())?;
        let site = Site { method: kind, source: &receiver.source, namespaces: &namespaces, input: &receiver.input };
        let mut host = Parameters { binder: self, slots: Vec::new() };
        let query = xquery::compile(text, &site, &mut host, cx)?;
        let parameters = host.slots;
        self.namespaces = namespaces;
        Ok(plan::Method { kind, query, parameters, ty })
    }

    fn value_type(&self, name: &str) -> Result<Type> {
        let ty = syntax::parse_type(name).filter(|ty| !matches!(ty, Type::Xml(_) | Type::Opaque(_)) && !ty.is_legacy());
        ty.ok_or_else(|| {
            self.cx.note(Rule::VALUE_TYPES);
            BindError::BadValueType { name: name.into() }.into()
        })
    }
}

/// SQL Server takes what is not a column for the schema of a function.
fn unknown_receiver(path: &Path, call: &Call) -> BindError {
    let (first, reference) = (path.0[0].to_string(), format!("{path}.{}", call.name));
    if path.0.len() > 2 {
        BindError::RemoteFunction { reference, first }
    } else {
        BindError::UnknownReceiver { first, reference }
    }
}

/// Collects the variables and columns that one query reads.
struct Parameters<'p, 'a, 'b> {
    binder: &'p mut Binder<'a, 'b>,
    slots: Vec<(Slot, Type)>,
}

impl Parameters<'_, '_, '_> {
    fn add(&mut self, slot: Slot, ty: Type) -> Parameter {
        match atomic_type(ty) {
            Some(atomic) => {
                self.slots.push((slot, ty));
                Parameter::Atomic { slot: self.slots.len() - 1, ty: atomic }
            }
            None if ty.is_xml() => Parameter::Xml,
            None => Parameter::Refused(ty.name().to_owned()),
        }
    }
}

impl Host for Parameters<'_, '_, '_> {
    fn variable(&mut self, name: &str) -> Result<Parameter> {
        let Binder { cx, variables, known_variables, .. } = *self.binder;
        cx.note(Rule::SQL_NAMES);
        if !name.starts_with('@') || name.len() == 1 {
            return Err(BindError::InvalidVariableName { name: name.into() }.into());
        }
        match variables.by_name.get(&folded(name)) {
            Some(variable) if variable.slot < known_variables && !variable.is_table => {
                Ok(self.add(variable.slot, variables.types[variable.slot]))
            }
            _ if name.starts_with("@@") => Err(Fault::unsupported(name.to_uppercase())),
            _ => Err(BindError::UnresolvedVariable { name: name.into() }.into()),
        }
    }

    fn column(&mut self, name: &str) -> Result<Parameter> {
        self.binder.cx.note(Rule::SQL_NAMES);
        let path = syntax::parse_path(name).ok_or_else(|| BindError::InvalidColumnName { name: name.into() })?;
        if path.0.iter().any(|part| part.is_empty()) {
            return Err(BindError::EmptyColumnName { name: name.into() }.into());
        }
        match self.binder.look_up(&path)? {
            Ok(found) => Ok(self.add(found.column.slot, found.column.ty)),
            Err(Missing::Table) => Err(BindError::UnknownPrefix { prefix: path.qualifier().join(".") }.into()),
            Err(Missing::Column) => Err(BindError::UnknownColumn { name: path.last().into() }.into()),
        }
    }
}
