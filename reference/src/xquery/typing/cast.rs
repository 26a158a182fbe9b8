//! Casts, `instance of`, and the names of types.

use super::Checker;
use super::types::{Occurrence, StaticType};
use crate::atomic::{Atomic, Type, ValueError, can_cast};
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::schema::TypeId;
use crate::xml::chars::{is_ncname, is_space};
use crate::xml::{Name, SQL_TYPES_NAMESPACE, XDT_NAMESPACE, XS_NAMESPACE};
use crate::xquery::ast::{AnnotationTest, AtomicType, Cast, Expr, ItemTest, SequenceTest, Spelled, TypeName};
use crate::xquery::error::{StaticError, standard_error};
use crate::xquery::eval::cast_value;

impl Checker<'_> {
    pub(super) fn cast_as(&mut self, cast: &mut Cast) -> Result<StaticType> {
        self.resolve_type(&mut cast.target)?;
        self.cast(cast)
    }

    pub(super) fn cast_by_constructor(
        &mut self,
        operand: Expr,
        name: &Name,
        ty: AtomicType,
    ) -> Result<(Expr, StaticType)> {
        let mut cast = Box::new(Cast { operand, target: TypeName { name: name.clone(), ty }, allows_empty: true });
        let result = self.cast(&mut cast)?;
        Ok((Expr::Cast(cast), result))
    }

    pub(super) fn has_constructor(&self, ty: AtomicType) -> bool {
        match ty.built_in {
            Type::AnyAtomic | Type::Notation => false,
            Type::NmToken => self.cx.applies(Rule::NMTOKEN_CONSTRUCTOR),
            _ => true,
        }
    }

    fn cast(&mut self, cast: &mut Cast) -> Result<StaticType> {
        let (target, cx) = (cast.target.ty, self.cx);
        let (source, result) = (self.atomized(&mut cast.operand)?, StaticType::atomic(target, Occurrence::OPTIONAL));
        let is_refused = matches!(target.built_in, Type::AnyAtomic | Type::Notation)
            || source.may_be_many() && cx.applies(Rule::CAST_SINGLETON)
            || source.is_empty() && cx.applies(Rule::STATICALLY_EMPTY)
            || !source.atomics().all(|from| can_cast(from, target.built_in, cx)) && cx.applies(Rule::OPERAND_TYPES);
        if is_refused {
            return Err(self
                .report
                .error(StaticError::ExplicitConversion { from: self.show(&source), to: self.show(&result) }));
        }
        if let Expr::Literal(literal) = &mut cast.operand
            && let Some(text) = literal.as_str()
        {
            match cast_value(literal, target, self.report.site.input.collection(), cx)? {
                Err(ValueError::WrongType)
                    if target.built_in == Type::QName && can_cast(Type::String, Type::QName, cx) =>
                {
                    *literal = Atomic::qname(self.qname(text)?);
                }
                Err(error) if error != ValueError::WrongType && cx.applies(Rule::CAST_FOLDS_LITERAL) => {
                    return Err(self.report.error(StaticError::InvalidLiteral { text: text.to_owned() }));
                }
                _ => {}
            }
        }
        Ok(result)
    }

    fn qname(&self, text: &str) -> Result<Name> {
        let text = text.trim_matches(is_space);
        if !text.splitn(2, ':').all(is_ncname) {
            return Err(standard_error(ValueError::Invalid));
        }
        let (prefix, local) = text.split_once(':').unwrap_or(("", text));
        Ok(Name { prefix: prefix.into(), local: local.into(), uri: self.uri(prefix)? })
    }

    pub(super) fn instance_of(&mut self, operand: &mut Expr, test: &mut SequenceTest) -> Result<StaticType> {
        self.resolve_test(test)?;
        let ty = self.check(operand)?;
        self.refuse_constructed(&ty, "'instance of'")?;
        self.require_single(&ty, "instance of")?;
        if test.allows_many && !self.cx.applies(Rule::INSTANCE_INDICATORS) {
            return Err(self.report.error(StaticError::TypeWithoutQuestionMark));
        }
        Ok(StaticType::boolean())
    }

    pub(super) fn resolve_test(&self, test: &mut SequenceTest) -> Result<()> {
        match &mut test.item {
            ItemTest::Nothing | ItemTest::Any => Ok(()),
            ItemTest::Atomic(name) => self.resolve_type(name),
            ItemTest::Node(node, annotation) => {
                self.resolve_node_test(node)?;
                annotation.as_mut().map_or(Ok(()), |annotation| self.resolve_annotation(annotation))
            }
        }
    }

    fn resolve_annotation(&self, AnnotationTest { name, ty }: &mut AnnotationTest) -> Result<()> {
        self.resolve(name)?;
        if name.local == "untyped" && self.is_draft_namespace(name) {
            return Ok(());
        }
        let built_in = self.atomic_type(name)?.filter(|ty| ty.derived.is_none()).map(|ty| ty.built_in.into());
        *ty = Some(built_in.or_else(|| self.schema_type(name)).ok_or_else(|| self.unknown_type(name))?);
        Ok(())
    }

    fn resolve_type(&self, TypeName { name, ty }: &mut TypeName) -> Result<()> {
        self.resolve(name)?;
        *ty = self.atomic_type(name)?.ok_or_else(|| match self.schema_type(name) {
            Some(_) => self.report.likely(StaticError::NotAtomicType { name: Spelled(name).to_string() }),
            None => self.unknown_type(name),
        })?;
        Ok(())
    }

    pub(super) fn atomic_type(&self, name: &Name) -> Result<Option<AtomicType>> {
        let collection = self.report.site.input.collection();
        Ok(match name.local.as_str() {
            "untypedAtomic" if self.is_draft_namespace(name) => Some(Type::Untyped.into()),
            "anyAtomicType" if self.is_draft_namespace(name) => Some(Type::AnyAtomic.into()),
            "yearMonthDuration" | "dayTimeDuration" if self.cx.is_standard() && self.is_draft_namespace(name) => {
                return Err(self.report.refused(&Spelled(name).to_string()));
            }
            local if name.uri == XS_NAMESPACE => Type::from_xs_name(local).map(AtomicType::from),
            _ if name.uri == SQL_TYPES_NAMESPACE && collection.is_none() => {
                return Err(Fault::unsupported("sqltypes in a query on untyped xml"));
            }
            _ => self
                .schema_type(name)
                .and_then(|ty| Some(AtomicType { built_in: collection?.atomic_base(ty)?, derived: Some(ty) })),
        })
    }

    /// Whether a name is in the namespace of the types that XQuery adds to XML Schema's.
    fn is_draft_namespace(&self, name: &Name) -> bool {
        name.uri == XDT_NAMESPACE || name.uri == XS_NAMESPACE && !self.cx.applies(Rule::DRAFT_NAMES)
    }

    fn schema_type(&self, name: &Name) -> Option<TypeId> {
        match self.report.site.input.collection() {
            Some(collection) => collection.type_named(&name.uri, &name.local),
            None => TypeId::from_xs_name(&name.local).filter(|_| name.uri == XS_NAMESPACE),
        }
    }

    fn unknown_type(&self, name: &Name) -> Fault {
        let (is_qualified, name) = (!name.uri.is_empty(), Spelled(name).to_string());
        self.report.error(if is_qualified {
            StaticError::UnknownQualifiedType { name }
        } else {
            StaticError::UnknownType { name }
        })
    }
}
