//! The features of XML Schema that need several components to work together.
//!
//! Each has a schema, instances on both sides of its rules, and queries. Any of these may offer
//! alternatives as `«this¦that»`, and each of those is drawn on its own.

use super::Sample;
use crate::draw::Draw;
use crate::table::table;

struct Feature {
    components: &'static str,
    instances: &'static [&'static str],
    queries: &'static [&'static str],
}

const FEATURES: &[Feature] = &[
    // xsi:type on a simple type.
    Feature {
        components: r#"<element name="r" type="xs:«decimal¦decimal¦anyType¦anySimpleType»"«¦¦ block="restriction"»/>
            «¦<simpleType name="t"><restriction base="xs:int"/>»"#,
        instances: table!(
            r#"<r xsi:type="xs:«int¦byte¦decimal»">«01¦01¦300¦1.5»</r>|<r xsi:type="«t¦t¦xs:string¦z¦z:t¦1¦»">01</r>
            <r>01</r>"#
        ),
        queries: table!(
            "/r[1] instance of element(r, xs:«int¦decimal»?)|data(/r[1]) instance of xs:int|/r[1] + 1|data(/r)|/r
            /r/text()|count(/r/@*)|data(//@*)"
        ),
    },
    // Extension, abstract types and blocking.
    Feature {
        components: r#"<element name="r" type="t"«¦¦¦ block="extension"»/>
            <complexType name="t"«¦¦ abstract="true"¦ block="«extension¦#all»"¦ final="extension"»><sequence>
            <element name="a"/><//><complexType name="x"><complexContent><extension base="t"><sequence>
            <element name="b" type="xs:int"/>"#,
        instances: table!(
            r#"<r xsi:type="x"><a/><b>01</b></r>|<r xsi:type="x"><a/><b>01</b></r>|<r><a/></r>
            <r«¦ xsi:type="x"»>«<a/>¦<b>1</b><a/>¦<a/><b>1</b>»</r>"#
        ),
        queries: table!("/r/b|(/r/b)[1] + 1|/r[1] instance of element(*, «t¦x»?)|/r|/r/z|count(//@«*¦xsi:type»)"),
    },
    // Restriction of a complex type.
    Feature {
        components: r#"<element name="r" type="x"/><complexType name="t"><sequence>
            <element name="a" type="xs:int" minOccurs="0"/></><attribute name="k"/></><complexType name="x">
            <complexContent><restriction base="t"><sequence>
            <element name="«a¦a¦a¦b»" type="xs:«int¦byte¦byte¦string»"«¦¦¦ maxOccurs="2"»/></>
            «¦¦<attribute name="k" use="prohibited"/>¦<attribute name="j"/>»"#,
        instances: table!(r#"<r«¦ k="1"»>«<a>01</a>¦<a>01</a>¦<a>300</a>¦»</r>"#),
        queries: table!("/r[1]/a + 1|data(/r/@k)"),
    },
    // Simple content with attributes.
    Feature {
        components: r#"<element name="r" type="«t¦t¦x»"/><complexType name="t"><simpleContent>
            <extension base="xs:int"><attribute name="k" type="xs:boolean"/><//><complexType name="x"><simpleContent>
            <restriction base="t"><maxInclusive value="5"/>"#,
        instances: table!(r#"<r«¦ k="1"»>«05¦05¦06¦¦x¦<a/>¦1<!--c-->2»</r>"#),
        queries: table!("/r[1] + 1|data(/r/@k)|/r/text()|/r[@k = true()]|string(/r[1])"),
    },
    // xsi:nil.
    Feature {
        components: r#"<element name="r" nillable="«true¦true¦true¦false»"><complexType><simpleContent>
            <extension base="xs:int"><attribute name="k"/>"#,
        instances: table!(r#"<r«¦ k="1"» xsi:nil="«true¦1»"/>|<r xsi:nil="«false¦0¦true»">01</r>"#),
        queries: table!(
            "count(/r/@*)|count(//@*)|data(/r/@«*¦xsi:nil»)|/r[1] + 1|string(/r[1])
            data(/r[1]) instance of «empty()¦xs:int¦xs:int?»
            /r[1] instance of element(r, xs:int?)|<e>{/r}</e>"
        ),
    },
    // Substitution groups.
    Feature {
        components: r#"<element name="r"><complexType><sequence><element ref="a" maxOccurs="2"/><//>
            <element name="a" type="xs:decimal"«¦¦ abstract="true"¦ block="substitution"¦ final="restriction"»/>
            <element name="b" substitutionGroup="a"« type="xs:int"¦ type="xs:int"¦¦ type="xs:string"»/>"#,
        instances: table!("<r><b>01</b></r>|<r><a>1.50</a><b>2</b></r>|<r><b>1.5</b></r>|<r><a>1</a></r>"),
        queries: table!("/r/«a¦b¦*»|sum(/r/*)|data((/r/b)[1]) instance of xs:int"),
    },
    // Element wildcards.
    Feature {
        components: r###"<element name="r"><complexType><sequence>
            <any«¦ processContents="«lax¦skip»"»«¦ maxOccurs="2"»«¦¦ namespace="##«other¦local¦local v¦targetNamespace»"»/>
            <//><element name="a" type="xs:int"/>"###,
        instances: table!(
            r#"<r><a>«01¦01¦x»</a></r>|<r><z«¦ xmlns="v"¦ xmlns=""»>01</z></r>|<r><z><a>«01¦x»</a></z></r>
            <r><z xsi:type="xs:int">01</z></r>"#
        ),
        queries: table!("/r/«a¦z¦*»|(/r/a)[1] + 1|data(/r/«a¦z»)|/r/«a¦z»/text()|string(/r[1]/a)"),
    },
    // Attribute wildcards and global attributes.
    Feature {
        components: r###"<element name="r"><complexType>
            «<anyAttribute«¦ processContents="«lax¦skip»"»«¦¦ namespace="##other"»/>¦<attribute ref="k"/>»
            <//><attribute name="k" type="xs:int"«¦¦ default="07"»/>"###,
        instances: table!(r#"<r k="«01¦01¦x»"/>|<r z="01"/>|<r xmlns:q="v" q:k="01"/>|<r/>"#),
        queries: table!("data(/r/@«k¦z¦*»)|/r[1]/@k + 1"),
    },
    // xs:anyType, empty and mixed content.
    Feature {
        components: r#"<element name="r"«/>¦/>¦><complexType/></>¦><complexType mixed="true"/></>¦ fixed="x">
            <complexType mixed="true"><sequence minOccurs="0"><element ref="a"/><//>
            »<element name="a" type="xs:int"/>"#,
        instances: table!(r#"<r/>|<r>«x¦01¦&#32;»</r>|<r>x<a>«01¦x»</a></r>|<r k="1"><z/></r>"#),
        queries: table!("data(/r)|/r[1] = \"x\"|string(/r[1])|/r/text()|/r/a|/r//«.¦self::a»"),
    },
    // ID and IDREF.
    Feature {
        components: r#"<element name="r"><complexType><sequence><element name="a" maxOccurs="2"><complexType>
            <attribute name="i" type="xs:ID"/></></></><attribute name="k" type="xs:«IDREF¦IDREFS»"/>"#,
        instances: table!(r#"<r k="«x¦x¦y¦y x¦z»"><a i="x"/><a i="«y¦y¦y¦x¦1»"/></r>"#),
        queries: table!(
            r#"id(/r/@k)|id(data(/r/@k))|id(xs:IDREF("«x¦z»"))|id("x")|count(data(/r/@k))
            data(/r/@k)[1] instance of xs:IDREF|xs:string(/r[1]/@k)"#
        ),
    },
    // QNames.
    Feature {
        components: r#"<element name="r" type="xs:QName"/>"#,
        instances: table!(r#"<r xmlns:q="v">«q:a¦q:a¦q:a¦ a ¦z:a¦q:¦1»</r>"#),
        queries: table!(
            r#"«local-name¦namespace-uri»-from-QName(/r[1])|/r[1] «eq¦!=¦lt» expanded-QName("v", "a")
            xs:«string¦string¦token¦QName»(/r[1])
            string(/r[1])|data(/r)|<e>{/r}</e>|<e>{data(/r)}</e>"#
        ),
    },
    // The other built-in types, and lists with facets.
    Feature {
        components: r#"<element name="r"« type="xs:«NMTOKEN¦NMTOKENS¦anySimpleType»"/>¦><simpleType><restriction>
            <simpleType><list itemType="xs:int"/></><«length¦minLength¦maxLength» value="2"/>»"#,
        instances: table!("<r>«01¦ 1  02 ¦1 2¦1 2 3¦¦a,b»</r>"),
        queries: table!("count(data(/r))|data(/r)[2]|/r[1] = 2|sum(/r)|xs:string(/r[1])|string(/r[1])"),
    },
    // Unions of numbers.
    Feature {
        components: r#"<element name="r"><simpleType>
            <union memberTypes="xs:int «xs:double¦xs:decimal¦xs:string»"/>"#,
        instances: table!("<r>«01¦1.50¦1e1¦x»</r>|<r>1</r><r>2.5</r>"),
        queries: table!(
            "/r[1] + 1|«avg¦max»(/r)|data(/r[1]) instance of xs:«int¦decimal¦double¦string»|xs:int(/r[1]) + 1|/r[1] = 1"
        ),
    },
    // Named groups, recursion and inherited facets.
    Feature {
        components: r#"<element name="r" type="t"/><complexType name="t"><group ref="g"«¦ minOccurs="0"»/>
            <attributeGroup ref="h"/></><group name="g"><choice><element name="a" type="t"/>
            <element name="b" type="xs:int"/><//><attributeGroup name="h"><attribute name="k" type="xs:int"/>"#,
        instances: table!(r#"<r k="01"><a><b>«02¦x»</b></a></r>|<r><a k="1"/></r>|<r><b>1</b><b>2</b></r>"#),
        queries: table!("sum(//b)|/r[1]/a/b + 1|//b + 1|data(//@k)|//a/.."),
    },
    Feature {
        components: r#"<element name="r" type="x"/><simpleType name="t"><restriction base="xs:int">
            <minInclusive value="1"/><pattern value="\d"/><//><simpleType name="x"><restriction base="t">
            <«maxExclusive¦minInclusive¦pattern» value="«5¦5¦0»"/>"#,
        instances: table!("<r>«0¦1¦4¦5¦10»</r>"),
        queries: table!(
            "data(/r[1]) instance of «t¦x¦xs:long»|«0¦4¦4.9¦9¦9e0» cast as «t¦x»?|xs:token(/r[1])|/r[1] = \"a\""
        ),
    },
    // Overflow and underflow into a subtype of xs:float.
    Feature {
        components: r#"<element name="r" type="t"/><simpleType name="t"><restriction base="xs:float">
            <«minExclusive value="0"¦maxInclusive value="9"»/>"#,
        instances: &["<r>1</r>"],
        queries: table!("«1e39¦-1e39¦1e-50¦-1e-50¦1e-7» cast as t?"),
    },
    // The predefined schema of SQL's types.
    Feature {
        components: r#"<import namespace="http://schemas.microsoft.com/sqlserver/2004/sqltypes"/>
            <element name="r" xmlns:s="http://schemas.microsoft.com/sqlserver/2004/sqltypes" type="s:«int¦tinyint¦money»"/>"#,
        instances: table!("<r>«01¦1¦256¦1.50¦x»</r>"),
        queries: table!("/r[1] + 1|data(/r[1]) instance of sqltypes:int"),
    },
    // Forms, and a second schema in the collection.
    Feature {
        components: r#"<import namespace="v"/><element name="r"><complexType><sequence>
            <element xmlns:q="v" ref="q:a"/><//></>
            <schema targetNamespace="v"«¦ elementFormDefault="qualified"¦ attributeFormDefault="qualified"»>
            <element name="a"><complexType><sequence><element name="b"«¦¦ form="qualified"»/></>
            <attribute name="k"/>"#,
        instances: table!(r#"<r><q:a xmlns:q="v"«¦ k="1"¦ q:k="1"»><«q:b¦b xmlns=""»/></q:a></r>"#),
        queries: table!("/r/*:a/*:b|/r/a|/r/*/b"),
    },
];

pub(super) fn sample(draw: &mut Draw) -> Sample {
    let feature = &FEATURES[draw.below(FEATURES.len())];
    let (instance, query) = (draw.pick(feature.instances), draw.percent(60).then(|| draw.pick(feature.queries)));
    let (components, instance) = (draw.variant(feature.components), draw.variant(instance));
    Sample { components, instance, query: query.map(|query| draw.variant(query)) }
}
