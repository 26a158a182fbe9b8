//! Rules of parsing and serializing `xml` values.

use super::rules;

rules! { Xml:
}
