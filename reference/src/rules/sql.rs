//! Rules of SQL values, their conversions and the script language.

use super::rules;

rules! { Sql:
}
