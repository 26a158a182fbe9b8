//! XML values: the tree, and the way from text to it and back.

mod builder;
pub(crate) mod chars;
mod cursor;
mod declaration;
mod decode;
mod error;
mod namespaces;
mod parser;
mod serializer;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use builder::Builder;
pub(crate) use decode::{Source, UNDECODABLE};
pub(crate) use error::XmlError;
pub(crate) use parser::{Whitespace, check_depth, parse};
pub(crate) use serializer::{Destination, serialize};
pub(crate) use tree::{Document, Kind, Name, NameId, NodeId};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
pub(crate) const XS_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub(crate) const XDT_NAMESPACE: &str = "http://www.w3.org/2004/07/xpath-datatypes";
pub(crate) const SQL_TYPES_NAMESPACE: &str = "http://schemas.microsoft.com/sqlserver/2004/sqltypes";
