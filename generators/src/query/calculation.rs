//! One operator or function on the values where it is most easily wrong, with nothing around it to hide its result.

use crate::atomic::{Kind, Quality};
use crate::call::{Call, Claim};
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::table::one_of;

/// The type of a calculation's operands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Operands {
    Typed(Kind),
    /// Elements of the document.
    Untyped,
}

struct Calculation<'a> {
    draw: &'a mut Draw,
    /// The document's `n` elements.
    elements: String,
    count: usize,
    /// Whether XQuery 1.0 leaves the result to the processor.
    open: bool,
}

pub(super) fn call(draw: &mut Draw) -> Call {
    let operands = choose! { draw;
        2 => Operands::Typed(Kind::Integer),
        4 => Operands::Typed(Kind::Decimal),
        1 => Operands::Typed(Kind::Float),
        2 => Operands::Typed(Kind::Double),
        3 => Operands::Untyped,
    };
    let mut calculation = Calculation { draw, elements: String::new(), count: 0, open: false };
    let mut body = choose! { calculation.draw;
        8 => calculation.arithmetic(operands),
        4 => calculation.rounding(operands),
        8 => calculation.aggregate(operands),
    };
    let Calculation { draw, elements, mut open, .. } = calculation;
    if draw.percent(25) {
        // A processor may give a result of any subtype.
        open = true;
        let ty = match operands {
            Operands::Typed(Kind::Integer) => one_of!(draw, "xs:integer|xs:integer|xs:decimal|xs:int"),
            Operands::Typed(_) => one_of!(draw, "xs:integer|xs:decimal|xs:float|xs:double"),
            Operands::Untyped => one_of!(draw, "xs:double|xs:double|xs:decimal|xs:string|xdt:untypedAtomic"),
        };
        body = format!("({body})[1] instance of {ty}");
    }
    let document = if elements.is_empty() { elements } else { format!("<r>{elements}</r>") };
    Call { settled: !open, claim: Claim::Single(None), ..Call::new(Family::Query, document, body) }
}

impl Calculation<'_> {
    fn arithmetic(&mut self, operands: Operands) -> String {
        let operator = one_of!(self.draw, "+|-|*|*|div|div|mod");
        let other = match self.draw.percent(50) {
            true => Operands::Typed(self.draw.pick(&[
                Kind::Integer,
                Kind::Integer,
                Kind::Decimal,
                Kind::Float,
                Kind::Double,
            ])),
            false => operands,
        };
        self.open |= operator == "div";
        let (left, right) = if self.draw.percent(50) { (operands, other) } else { (other, operands) };
        format!("{} {operator} {}", self.number(left), self.number(right))
    }

    fn rounding(&mut self, operands: Operands) -> String {
        let function = one_of!(self.draw, "round|round|floor|ceiling|-");
        if operands == Operands::Typed(Kind::Integer) || self.draw.percent(25) {
            return format!("{function}({})", self.number(operands));
        }
        let near_half = one_of!(self.draw, "0.5|-0.5|-0.5|-0.4|-0.1|-0.0|1.5|2.5|-1.5|-2.5|-0.6|0.4999999999|999999.5");
        format!("{function}({})", self.spelled(operands, near_half))
    }

    fn aggregate(&mut self, operands: Operands) -> String {
        let function = one_of!(self.draw, "sum|sum|sum|avg|avg|avg|avg|min|max|distinct-values");
        self.open |= matches!(function, "avg" | "distinct-values");
        let mut items: Vec<String> =
            (0..self.draw.pick(&[1, 2, 3, 3, 3, 3, 6])).map(|_| self.number(operands)).collect();
        choose! { self.draw;
            4 => {},
            1 => items.push(items[0].clone()),
            1 if operands != Operands::Typed(Kind::Float) => {
                self.open = true;
                let extremes = match operands {
                    Operands::Typed(Kind::Integer | Kind::Decimal) => ["9999999999999999999999999999"; 2],
                    _ => self.draw.pick(&[["1e308", "1e308"], ["INF", "-INF"], ["INF", "x"], ["NaN", "-0"]]),
                };
                items.extend(extremes.map(|text| self.spelled(operands, text)));
            },
        }
        let all = if operands == Operands::Untyped { "/r/n".to_owned() } else { format!("({})", items.join(", ")) };
        format!("{function}({all}{})", if self.draw.percent(20) { "[9]" } else { "" })
    }

    fn number(&mut self, operands: Operands) -> String {
        let kind = if let Operands::Typed(kind) = operands { kind } else { Kind::Double };
        let text = choose! { self.draw;
            3 => one_of!(self.draw, "0|1|1|2|3|7|-1|-7|10|1234567").to_owned(),
            3 if kind != Kind::Integer => {
                one_of!(self.draw, "0.1|0.2|2.5|-1.5|1.23456789|0.0000005|-0.0000015|0.3333333333").to_owned()
            },
            3 => kind.base().valid(self.draw),
            1 if self.draw.uses("extreme values") => {
                self.open = true;
                kind.base().spelling(self.draw, Quality::Extreme)
            },
        };
        self.spelled(operands, &text)
    }

    /// An operand with that text. Text that may be out of range is cast at run time.
    fn spelled(&mut self, operands: Operands, text: &str) -> String {
        let is_plain = text.len() < 14 && text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte));
        let Operands::Typed(kind) = operands else {
            self.elements.extend(["<n>", text, "</n>"]);
            self.count += 1;
            return format!("(//n)[{}]", self.count);
        };
        // The standard promises 18 digits, which a product must not pass.
        self.open |= kind <= Kind::Decimal && text.len() > 9;
        match kind {
            _ if !is_plain && self.open => format!("{}(string(\"{text}\"))", kind.base()),
            Kind::Integer if is_plain => text.to_owned(),
            Kind::Decimal if is_plain => [text, if text.contains('.') { "" } else { ".0" }].concat(),
            Kind::Double if is_plain => [text, "e0"].concat(),
            _ => format!("{}(\"{text}\")", kind.base()),
        }
    }
}
