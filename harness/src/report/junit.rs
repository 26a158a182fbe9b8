//! The report as JUnit XML: a test for each family and law, and a failed one for each finding.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Report;
use super::visible::{counted, escaped};
use crate::verdict::Verdict;

struct Test {
    group: &'static str,
    name: String,
    /// `failure`, `error` or `skipped`, with its message and text; none if it passed.
    result: Option<(&'static str, String, String)>,
}

impl Report {
    pub(crate) fn junit(&self) -> String {
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        self.write_junit(&mut writer).expect("writing to memory does not fail");
        String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
    }

    /// A fault fails one test, its finding's. A family or law that it shows in is left out.
    fn tests(&self) -> Vec<Test> {
        let test = |group, name: &str, result| Test { group, name: escaped(name), result };
        let mut tests = vec![test("campaign", "finished", self.shortcoming().map(|why| ("error", why, String::new())))];
        for finding in &self.findings {
            tests.push(test("finding", &finding.id, Some(("failure", finding.headline(), finding.to_string()))));
        }
        for known in &self.known {
            let message = format!("known, in {}", counted(known.count, "case"));
            tests.push(test("known", &known.reason, Some(("skipped", message, escaped(&known.sql)))));
        }
        for (family, verdicts) in self.families.iter().filter(|(_, it)| !it.keys().any(|it| it.is_difference())) {
            let skipped = ("skipped", "no case was compared".to_owned(), String::new());
            tests.push(test("family", family.name(), (!verdicts.contains_key(&Verdict::Agree)).then_some(skipped)));
        }
        tests.extend(self.laws.iter().filter(|(_, it)| it.broken == 0).map(|(law, _)| test("law", law.name(), None)));
        tests
    }

    fn write_junit(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let tests = self.tests();
        let count = |kind| tests.iter().filter(|test| test.result.as_ref().is_some_and(|it| it.0 == kind)).count();
        let name = format!("xqdiff fuzz {}", escaped(self.target.as_deref().unwrap_or("reference")));
        let totals = [
            ("name", name),
            ("tests", tests.len().to_string()),
            ("failures", count("failure").to_string()),
            ("errors", count("error").to_string()),
            ("time", self.seconds.to_string()),
        ];
        let totals = || totals.iter().map(|(name, value)| (*name, value.as_str()));
        writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let suites = writer.create_element("testsuites").with_attributes(totals());
        suites.write_inner_content(|writer| {
            let suite = writer.create_element("testsuite").with_attributes(totals());
            suite.with_attribute(("skipped", count("skipped").to_string().as_str())).write_inner_content(|writer| {
                self.write_properties(writer)?;
                tests.iter().try_for_each(|test| test.write(writer))
            })?;
            Ok(())
        })?;
        Ok(())
    }

    fn write_properties(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let properties = [
            ("seed", self.seed.to_string()),
            ("cases", self.cases.to_string()),
            ("skipped-cases", self.count(Verdict::Skipped).to_string()),
            ("failed-cases", self.count(Verdict::Failed).to_string()),
            ("dialect", self.dialect.clone()),
        ];
        let version = self.target_version.clone().map(|version| ("target-version", version));
        writer.create_element("properties").write_inner_content(|writer| {
            properties.into_iter().chain(version).try_for_each(|(name, value)| {
                writer
                    .create_element("property")
                    .with_attributes([("name", name), ("value", &value)])
                    .write_empty()
                    .map(drop)
            })
        })?;
        Ok(())
    }
}

impl Test {
    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let class = format!("xqdiff.{}", self.group);
        let element =
            writer.create_element("testcase").with_attributes([("classname", &*class), ("name", &*self.name)]);
        match &self.result {
            None => element.write_empty(),
            Some((kind, message, text)) => element.write_inner_content(|writer| {
                let result = writer.create_element(*kind).with_attribute(("message", message.as_str()));
                result.write_text_content(BytesText::new(text)).map(drop)
            }),
        }?;
        Ok(())
    }
}
