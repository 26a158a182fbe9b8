//! Rules of XQuery: syntax, static types and evaluation.

use super::rules;

rules! { XQuery:
}
