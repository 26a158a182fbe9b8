//! Random content models, each with a sentence of it or a near miss. Some models are ambiguous.

use super::Sample;
use crate::draw::{Draw, choose};
use crate::table::one_of;

enum Term {
    Element(&'static str),
    Wildcard,
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

struct Particle {
    term: Term,
    /// Its attributes, and the least and the most times that a sentence repeats it.
    occurs: (&'static str, usize, usize),
}

pub(super) fn sample(draw: &mut Draw) -> Sample {
    let mut unused = vec!["e", "d", "c", "b", "a"];
    let model = Particle { term: group(draw, 1, &mut unused), occurs: occurs(draw) };
    let mut components = String::from("<element name=\"r\"><complexType>");
    model.declare(&mut components);
    let mut children = Vec::new();
    model.sentence(draw, &mut children);
    children.truncate(12);
    let (at, last) = (draw.below(children.len()), children.len().saturating_sub(1));
    choose! { draw;
        6 => {},
        1 => children.insert(at, one_of!(draw, "a|b|z")),
        1 => children.push(one_of!(draw, "a|b|z")),
        2 if !children.is_empty() => _ = children.remove(at),
        1 if at != last => children.swap(at, last),
    }
    let instance =
        ["<r>"].into_iter().chain(children.iter().flat_map(|name| ["<", name, "/>"])).chain(["</r>"]).collect();
    let query = draw.percent(35).then(|| format!("local-name(/r[1]/{})", one_of!(draw, "a|a|b|b|c|*|z")));
    Sample { components, instance, query }
}

fn group(draw: &mut Draw, depth: usize, unused: &mut Vec<&'static str>) -> Term {
    let particle = |draw: &mut Draw, unused: &mut Vec<_>| {
        let term = choose! { draw;
            12 => Term::Element(unused.pop().unwrap_or("a")),
            2 => Term::Element("a"),
            1 => Term::Wildcard,
            4 if depth > 0 => group(draw, depth - 1, unused),
        };
        Particle { term, occurs: occurs(draw) }
    };
    let particles = (0..draw.pick(&[1, 2, 2, 2, 3])).map(|_| particle(draw, unused)).collect();
    if draw.percent(55) { Term::Sequence(particles) } else { Term::Choice(particles) }
}

fn occurs(draw: &mut Draw) -> (&'static str, usize, usize) {
    choose! { draw;
        12 => ("", 1, 1),
        3 => (" minOccurs=\"0\"", 0, 1),
        2 => (" maxOccurs=\"unbounded\"", 1, 3),
        1 => (" minOccurs=\"0\" maxOccurs=\"unbounded\"", 0, 2),
        2 => (" maxOccurs=\"2\"", 1, 2),
        1 => (" minOccurs=\"2\" maxOccurs=\"3\"", 2, 3),
        1 if draw.uses("absent particles") => (" minOccurs=\"0\" maxOccurs=\"0\"", 0, 0),
    }
}

impl Particle {
    fn declare(&self, text: &mut String) {
        let occurs = self.occurs.0;
        let (name, particles) = match &self.term {
            Term::Element(name) => return text.extend(["<element name=\"", name, "\"", occurs, "/>"]),
            Term::Wildcard => return text.extend(["<any processContents=\"skip\"", occurs, "/>"]),
            Term::Sequence(particles) => ("<sequence", particles),
            Term::Choice(particles) => ("<choice", particles),
        };
        text.extend([name, occurs, ">"]);
        particles.iter().for_each(|particle| particle.declare(text));
        text.push_str("</>");
    }

    fn sentence(&self, draw: &mut Draw, names: &mut Vec<&'static str>) {
        for _ in 0..draw.within(self.occurs.1..=self.occurs.2) {
            match &self.term {
                Term::Element(name) => names.push(name),
                Term::Wildcard => names.push("z"),
                Term::Sequence(particles) => particles.iter().for_each(|particle| particle.sentence(draw, names)),
                Term::Choice(particles) => particles[draw.below(particles.len())].sentence(draw, names),
            }
        }
    }
}
