//! XML values: the tree, and the way from text to it and back.

mod builder;
mod tree;

pub(crate) use builder::Builder;
pub(crate) use tree::{Document, Kind, Name, NameId, NodeId};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
pub(crate) const XS_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
