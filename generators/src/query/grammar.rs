//! Queries at the edges of the grammar: odd spellings, XQuery that SQL Server lacks, and plain mistakes.

use crate::call::Call;
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::table::{one_of, table};

const DOCUMENT: &str = r#"<r k="1"><a>1</a><a>2</a><?i d?></r>"#;

/// Valid everywhere, though a lexer may stumble.
const ODD: &[&str] = table!(
    r#"(: c :) 1|1 (: a (: b :) c :) + 2|/r(::)/a|"(: c :)"|1+2|1-2|1 - -2|--1|2*3|/r/@k -1|count(/r/@k-1)
    /r/a[1]/.. is /r[1]
    .5|5.|1.e1|.5E+1|007|"a""b"|'a''b'|"&#65;&#x42;&lt;&apos;"|fn:count(/r/a)|count (/r/ a [ 1 ])|/ r / a|/r/*[2]
    (/r/@k)[1]*2
    /div|/r/div div 2 = 1|//if|/for/return|((1))|((), ())|/|.|/*|//.|//node()|/r/..|1 = 1 and 2 = 2|if(/r)then 1 else 2
    for$v in(1)return$v|let $v := 1, $w := $v return $w|for $a-b in 1 return $a-b|<e></e >|<e k = "1" />|element e {}
    <e>{attribute k {}}</e>|xquery version "1.0"; 1|xquery version "1.0"; declare namespace p="u"; <p:e/>
    declare default function namespace "http://www.w3.org/2001/XMLSchema"; int("1")|declare namespace xs="u"; <xs:e/>
    declare namespace p="u"; declare namespace q="u"; <p:e q:k="1"/>|declare default element namespace ""; /r/a"#
);

/// Valid XQuery 1.0 that is within the reference's `w3c` dialect.
const STANDARD: &[&str] = table!(
    r#"/r/a[(), 1]|/r[a, a]/a|text {1, 2}|/child :: r|/r/child ::a|(1)[2] instance of empty-sequence()
    xs:untypedAtomic("1") + 1
    declare namespace p="u"; for $p:v in 1 return $p:v|let $xs:v := 1 return $xs:v
    for $v as xs:integer in (1, 2) return $v
    for $v as node() in /r/a return $v|let $v as xs:decimal := 1 return $v|(1, /r)|/r/a, "x"|if (/r) then 1 else /r
    position()|last()
    string()|string-length()|local-name()|number()|namespace-uri()|/r/a/string(.)|/r/(a)|/r/a/(. + 1)|/r/element(a)
    //element()
    data(/r/attribute())|//processing-instruction(i)|(<e><f/></e>)/f|(<e/>)[1]|count(<e/>)|string(<e>1</e>)
    data(<e>1</e>)
    for $v in <e/> return $v|let $v := <e/> return $v|<e/> instance of element()|<e>1</e> = 1|<e k="a{1}"/>
    <e k="{1}{2}"/>
    if (1) then 1 else 2|if ("") then 1 else 2|not(0)|1 and "a"|concat(1, 2)|number("1")|substring("abc", 2e0)
    sum((1, 2e0))
    min((1, 2e0))|xs:anyURI("a") = "a"|1 cast as xs:string|/r/@k + 1|string(/r)|xs:int(/r/@k)"#
);

/// Valid XQuery 1.0 that the reference refuses in every dialect, or only because it can prove it empty.
const LACKING: &[&str] = table!(
    r#"1 to 3|3 idiv 2|/r union /r|/r intersect /r|/r except /r|1 treat as xs:integer|1 castable as xs:int|validate {/r}
    ordered {/r}|unordered {/r}|typeswitch (1) case xs:int return 1 default return 2|for $v at $i in /r return $i
    document {/r}
    comment {"c"}|processing-instruction i {"d"}|element {"e"} {}|<e>{attribute {"k"} {1}}</e>|1 instance of xs:integer*
    1 instance of xs:integer+|(1, 2) instance of xs:integer|. instance of document-node()
    /r[1] instance of schema-element(r)
    /r[1] instance of element(r, xdt:untyped)|/r[1] instance of element(*, xdt:untyped?)
    some $v as xs:integer in 1 satisfies true()
    for $v in 1 order by $v empty least return $v|for $v in "a" order by $v collation "c" return $v
    declare variable $v := 1; $v
    declare function local:f() {1}; 1|declare boundary-space preserve; 1|declare base-uri "u"; 1
    declare ordering ordered; 1
    import schema "u"; 1|starts-with("a", "a")|ends-with("a", "a")|normalize-space("a")|translate("a", "a", "b")
    boolean(1)
    exists(/r)|abs(1)|name(/r[1])|string-join("a", "")|reverse(1)|current-date()|doc("a")|zero-or-one(1)|sum(1, 0)
    1 + ()|-()|() = 1|() eq 1|xs:int(())|/..|/@k|/r/self::a|/r/text()/a|()/a|()[1]|max(())|sum(())|data(())|count(())
    for $v in () return 1"#
);

const MISTAKEN: &[&str] = table!(
    r#"| |(: c :)|(: c|1 +|1 2|(1|1)|/r[|/r]|"a|"&"|"&x;"|"&amp"|"&#0;"|"&#xD800;"|"&#x;"|1e|1..2|1a|$|$v|$ 1|a b
    1 = 1 = 1|1 == 1|1 <> 1|#
    for v in 1 return 1|for $v 1 return 1|for $v in 1|for $v in 1 retur 1|let $v = 1 return 1
    for $v in 1 order $v return 1
    (for $v in 1 return 1, $v)|if 1 = 1 then 1 else 2|if (/r) 1 else 2|if (/r) then 1|some $v in 1 return 1
    some $v satisfies 1|FOR $v in 1 return 1
    Count(1)|z:f(1)|fn:f()|sql:f()|true(1)|true|1/a|"a"/b|1 is 1|. is ()|1 instance of|1 instance of z|1 cast as|<e>
    <e></f>|</e>|<e k="1" k="2"/>
    <e k/>|<z:e/>|<e z:k="1"/>|<e>}</e>|<e>{</e>|<e>{}</e>|<e><</e>|<e>&</e>|< e/>|<1/>|<!-- -- -->|<!--c--->|<?xml d?>
    <? i?>|<![CDATA[x]]>
    <e xmlns:p=""/>|<e xmlns:p="{1}"/>|<e xmlns:xml="u"/>|text {}|attribute k {1}|<e>{attribute xmlns {"u"}}</e>
    (attribute k {1}, <e/>)|/r/@k
    <e k="1">{/r/@k}</e>|<e><f/>{/r/@k}</e>|<e>x{/r/@k}</e>|<e>{1}{attribute k {1}}</e>|declare namespace p="u" 1
    declare namespace p=u; 1
    declare namespace p="u"; declare namespace p="v"; 1|declare namespace xml="u"; 1|declare namespace p=""; /p:r
    declare x; 1
    xquery version "3.0"; 1|declare namespace p="u";|sql:variable(1)|sql:variable("v")|sql:variable("@z")
    sql:column("z")"#
);

pub(super) fn call(draw: &mut Draw) -> Call {
    let (body, settled) = choose! { draw;
        10 => (draw.pick(ODD), true),
        18 => (draw.pick(STANDARD), true),
        10 => (draw.pick(LACKING), false),
        12 => (draw.pick(MISTAKEN), false),
        1 => (draw.pick(&["/r | /r", "/r/a\n[1]\t", "\r\n1", "\"a\r\nb\"", "<e>\n <f/>\n</e>"]), false),
        1 => (one_of!(draw, r#"xquery version "1.0"; /r|xquery version '1.0' ; 1"#), true),
    };
    Call { settled, ..Call::new(Family::Query, DOCUMENT.to_owned(), body.to_owned()) }
}
