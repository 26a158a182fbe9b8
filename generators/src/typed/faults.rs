//! Schemas with one thing that SQL Server may refuse, and their nearest neighbours that it should not.

use crate::draw::{Draw, choose};

/// Types and content models that XML Schema allows and SQL Server does not.
const REFUSED: &[&str] = &[
    r#"<element name="r"« type="xs:«ID¦IDREF¦IDREFS»"/>¦><complexType><simpleContent><extension base="xs:ID"/>»"#,
    r#"<simpleType name="t"><restriction base="xs:QName"/>"#,
    r#"<simpleType name="t"><union memberTypes="xs:int« xs:QName"/>¦"><simpleType><list itemType="xs:QName"/>»"#,
    r#"<simpleType name="t"><restriction><simpleType><union memberTypes="xs:int xs:date"/></>
        <enumeration value="1"/>"#,
    r#"<complexType name="t"><choice«¦¦ minOccurs="0"»/>"#,
    r#"<complexType name="t"><sequence><any namespace=""/>"#,
    r#"<complexType name="t"><sequence maxOccurs="«2¦2¦unbounded»"><element name="a" maxOccurs="«2¦2¦unbounded»"/>"#,
    r#"<element name="r" «block¦final»="extension extension"/>"#,
];

/// The parts of XML Schema that SQL Server lacks, its limits, and its predefined schemas.
const LIMITS: &[&str] = &[
    r#"<«include¦redefine» schemaLocation="a"/>"#,
    r#"<notation name="n" public="p"/>"#,
    r#"<attribute name="k" type="xs:NOTATION"/>"#,
    r#"<element name="r"><«key¦unique» name="k"><selector xpath="."/><field xpath="."/>"#,
    r#"<simpleType name="t"><restriction base="xs:double"><«enumeration¦maxInclusive» value="«NaN¦NaN¦INF»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:decimal">
        <«totalDigits¦fractionDigits» value="«10¦11¦28¦29¦38¦39»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:string"><maxLength value="«2147483647¦2147483648¦4294967296»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:string"><pattern value="a"/><enumeration value="«a¦b»"/>"#,
    r#"<complexType name="t"><sequence><element name="a" maxOccurs="«2147483647¦2147483648¦4294967296»"/>"#,
    r#"<«element¦attribute» name="«a𐐀¦a𐐀¦é»"/>"#,
    r#"<element name="a" id="i"/><element name="b" id="«i¦j»"/>"#,
    r#"<complexType name="m" mixed="true"/><complexType name="t"><simpleContent><restriction base="m"><simpleType>
        <restriction base="xs:int"/>"#,
    r#"<element name="r" type="xdt:untypedAtomic" xmlns:xdt="http://www.w3.org/2004/07/xpath-datatypes"/>"#,
    r#"«¦<import namespace="http://www.w3.org/XML/1998/namespace"/>»<complexType name="t">
        <attribute ref="xml:lang"/>"#,
];

/// Faults in the schema's own syntax, and in its references.
const SYNTAX: &[&str] = &[
    r#"<«element¦attribute¦simpleType¦complexType¦group»/>"#,
    r#"<«sequence¦restriction¦z»/>"#,
    r#"<element name="«1¦a:b¦¦a b»"/>"#,
    r#"<«element¦attribute¦complexType» name="a"/><«element¦attribute¦complexType» name="a"/>"#,
    r#"<element name="r" «z="1"¦minOccurs="0"¦ref="r"¦form="qualified"»/>"#,
    r#"<element name="r" «nillable="x"¦abstract="2"¦block="x"¦default="1" fixed="1"»/>"#,
    r#"<«element¦attribute» name="r" type="«z¦xs:z¦z:t¦xs:Int¦1»"/>"#,
    r#"<element name="r" type="xs:int"><simpleType><restriction base="xs:int"/>"#,
    r#"<element name="r" type="xs:int" «default¦fixed»="«x¦1»"/>"#,
    r#"<element name="r" substitutionGroup="«z¦r»"/>"#,
    r#"<complexType name="t"/><attribute name="k" type="t"/>"#,
    r#"<attribute name="«xmlns¦k»" «use="required"¦type="xs:ID" default="a"»/>"#,
    r#"<complexType name="t"><sequence>
        <element «ref="z"¦ref="a" name="a"¦name="a" minOccurs="«2¦-1¦x»"¦name="a" maxOccurs="«0¦x»"¦»/>"#,
    r#"<complexType name="t"><attribute name="k"/><«attribute name="k"¦sequence¦attributeGroup ref="z"»/>"#,
    r#"<complexType name="t"><attribute name="k" use="«x¦required»" default="1"/>"#,
    r#"<complexType name="t"><sequence/><choice minOccurs="0"/>"#,
    r#"<complexType name="t"><attribute name="k" type="xs:ID"/><attribute name="j" type="xs:ID"/>"#,
    r#"<complexType name="t"><sequence><any «processContents="x"¦namespace="v"»/>"#,
    r#"<complexType name="t"><group ref="z"/>"#,
    r#"<simpleType name="t">«¦<restriction/>¦<list/>¦<union/>¦<extension base="xs:int"/>»"#,
    r#"<simpleType name="t">
        «<list itemType="xs:«NMTOKENS¦ID¦int¦anyType»"/>¦<restriction base="xs:any«Simple¦»Type"/>»"#,
    r#"<annotation><documentation/></><element name="r"><annotation/>«¦<annotation/>»"#,
    r#"<import«¦ namespace="v"»/>"#,
];

/// Definitions that contradict themselves or their bases.
const DEFINITIONS: &[&str] = &[
    r#"<simpleType name="t"><restriction base="xs:«int¦string¦boolean¦date»">
        <«length¦minInclusive¦totalDigits¦whiteSpace¦enumeration» value="«1¦1¦0¦-1¦x¦preserve»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:int"><min«In¦Ex»clusive value="«1¦2¦3»"/>
        <«max¦max¦min»«In¦Ex»clusive value="2"/>"#,
    r#"<simpleType name="t"><restriction base="xs:string"><«minLength¦length» value="«1¦2¦3»"/>
        <«maxLength¦maxLength¦length» value="2"/>"#,
    r#"<simpleType name="t"><restriction base="xs:decimal"><totalDigits value="2"/><fractionDigits value="«2¦3»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:byte"><«maxInclusive¦enumeration» value="«127¦128»"/>"#,
    r#"<simpleType name="t"><restriction base="xs:string">
        <pattern value="«(¦[¦a**¦\q¦[b-a]¦a{2,1}¦(?:a)¦\p{Z}¦\p{Q}¦a*?»"/>"#,
    r#"<simpleType name="b"«¦¦ final="restriction"»><restriction base="xs:string">
        <maxLength value="2"«¦ fixed="true"»/><//><simpleType name="t"><restriction base="b">
        <maxLength value="«1¦2¦3»"/>"#,
    r#"<simpleType name="t">«<restriction base="t"/>¦<list itemType="t"/>¦<union memberTypes="t"/>»"#,
    r#"<complexType name="t"><«complex¦simple»Content><«extension¦restriction» base="«t¦xs:int¦xs:anyType»"/>"#,
    r#"<group name="g"><sequence><group ref="g"/>"#,
    r#"<attributeGroup name="g"><attributeGroup ref="g"/>"#,
    r#"<complexType name="t"><all«¦ maxOccurs="2"»><element name="a"«¦ maxOccurs="2"»/>«¦<element name="a"/>¦<any/>»"#,
    r#"<complexType name="t"><sequence><all/>"#,
    r#"<complexType name="t"><sequence><element name="a" type="xs:int"/><element name="a" type="xs:«int¦string»"/>"#,
    r#"<complexType name="t"><«choice¦sequence»><element name="a" minOccurs="0"/>
        <«element name="a"¦any¦any namespace="v"»/>"#,
    r#"<complexType name="b"«¦ mixed="true"»><sequence><element name="a"/></><attribute name="k"/></>
        <complexType name="t"><complexContent><extension base="b">«<sequence>
        <element name="c"/>¦<attribute name="k"/>¦<all><element name="c"/>»"#,
];

pub(super) fn components(draw: &mut Draw) -> String {
    let faults = choose! { draw; 4 => REFUSED, 3 => LIMITS, 4 => SYNTAX, 4 => DEFINITIONS };
    let template = draw.pick(faults);
    draw.variant(template)
}
