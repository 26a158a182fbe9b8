//! The errors of the XML parser.

use crate::context::Context;
use crate::fault::{Fault, server_errors};
use crate::outcome::ServerError;
use crate::rules::Rule;

server_errors! {
    /// The errors that name no place.
    pub(crate) enum XmlError {
        6321 BadXmlSpace { value: String } =
            "xml:space attribute must have a value of 'preserve' or 'default'. '{value}' is not valid.",
        6335 TooDeep =
            "XML datatype instance has too many levels of nested nodes. Maximum allowed depth is 128 levels.",
        6359 Doctype = "Parsing XML with internal subset DTDs not allowed. Use CONVERT with style option 2 to \
            enable limited internal subset DTD support.",
    }
}

server_errors! {
    /// The errors whose text follows a line and a character.
    #[derive(Copy)]
    pub(super) enum Malformed {
        9400 EndOfInput = "unexpected end of input",
        9401 UnknownEncoding = "unrecognized encoding",
        9402 EncodingConflict = "unable to switch the encoding",
        9410 SpaceExpected = "whitespace expected",
        9411 SemicolonExpected = "semicolon expected",
        9412 TagEndExpected = "'>' expected",
        9413 QuoteExpected = "A string literal was expected",
        9414 EqualExpected = "equal expected",
        9415 LessThanInValue = "well formed check: no '<' in attribute value",
        9416 HexDigitExpected = "hexadecimal digit expected",
        9417 DigitExpected = "decimal digit expected",
        9420 IllegalCharacter = "illegal xml character",
        9421 IllegalName = "illegal name character",
        9422 Markup = "incorrect document syntax",
        9423 Cdata = "incorrect CDATA section syntax",
        9424 Comment = "incorrect comment syntax",
        9436 EndTagMismatch = "end tag does not match start tag",
        9437 DuplicateAttribute = "duplicate attribute",
        9438 LateDeclaration = "text/xmldecl not at the beginning of input",
        9439 ReservedTarget = "namespaces beginning with \"xml\" are reserved",
        9441 Declaration = "incorrect xml declaration syntax",
        9448 UndeclaredEntity = "well formed check: undeclared entity",
        9451 Instruction = "incorrect processing instruction syntax",
        9454 CdataEndInText = "no ']]>' in element content",
        9455 IllegalQualifiedName = "illegal qualified name character",
        9456 SecondColon = "multiple colons in qualified name",
        9457 ColonInName = "colon in name",
        9458 RedeclaredPrefix = "redeclared prefix",
        9459 UndeclaredPrefix = "undeclared prefix",
        9460 EmptyNamespace = "non default namespace with empty uri",
        9464 XmlPrefixMisbound = "XML namespace prefix 'xml' can only be associated with the URI \
            http://www.w3.org/XML/1998/namespace. This URI cannot be used with other prefixes.",
        9465 XmlnsPrefixDeclared = "XML namespace prefix 'xmlns' is reserved for use by XML.",
        9467 XmlnsUriBound =
            "xmlns namespace URI (http://www.w3.org/2000/xmlns/) is reserved and must not be used.",
    }
}

impl Malformed {
    /// The error at the last character of `read`, which is the input up to and with the offender.
    #[cold]
    pub(super) fn after(self, read: &str, cx: &Context) -> Fault {
        cx.note(Rule::WELL_FORMED);
        if !self.is_recorded() {
            cx.note(Rule::UNRECORDED_FAULT);
        }
        let (line, character) = position(read);
        ServerError::new(self.number(), format!("XML parsing: line {line}, character {character}, {self}")).into()
    }

    fn is_recorded(self) -> bool {
        use Malformed::*;
        !matches!(
            self,
            UnknownEncoding
                | SpaceExpected
                | HexDigitExpected
                | CdataEndInText
                | SecondColon
                | ColonInName
                | XmlPrefixMisbound
                | XmlnsPrefixDeclared
                | XmlnsUriBound
        )
    }
}

/// The line and character that a reader has reached. A line end is character 0 of the next line.
fn position(read: &str) -> (usize, usize) {
    let bytes = read.as_bytes();
    let begins_break = |&at: &usize| !bytes[..=at].ends_with(b"\r\n");
    let breaks = memchr::memchr2_iter(b'\r', b'\n', bytes).filter(begins_break).count();
    let line_start = memchr::memrchr2(b'\r', b'\n', bytes).map_or(0, |at| at + 1);
    (breaks + 1, read[line_start..].chars().count())
}
