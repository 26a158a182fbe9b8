//! Rules of schema collections and validation.

use super::rules;

rules! { Schema:
}
