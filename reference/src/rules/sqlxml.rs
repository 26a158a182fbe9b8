//! Rules of SQLXML's XPath over annotated schemas.

use super::rules;

rules! { SqlXml:
}
