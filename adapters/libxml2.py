"""libxml2 as a target for XPath 1.0: xqdiff fuzz --dialect w3c --target 'cmd:python adapters/libxml2.py'."""

from xml.sax.saxutils import escape

from lxml import etree
from protocol import serve


def serialize(item: object) -> str:
    if isinstance(item, etree._Element):
        return etree.tostring(item, encoding="unicode", with_tail=False)
    return escape(str(item), {"\r": "&#xD;"})


def evaluate(xml: str, query: str) -> str:
    document = etree.fromstring(xml.encode()).getroottree()
    result = document.xpath(query)
    if isinstance(result, list):
        return "".join(map(serialize, result))
    # XPath's own spelling of a number or a boolean, which is not Python's.
    return serialize(document.xpath(f"string({query})"))


if __name__ == "__main__":
    serve("xpath1", "libxml2 " + ".".join(map(str, etree.LIBXML_VERSION)), evaluate, etree.XPathError)
