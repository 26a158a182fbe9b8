"""libxml2 as a target for XPath 1.0: xqdiff fuzz --dialect w3c --target 'cmd:python adapters/libxml2.py'."""

from lxml import etree

from protocol import serve

STRING_VALUE = etree.XPath("string()")


def evaluate(xml: str, query: str) -> list[str]:
    """The string value of each selected node."""
    document = etree.fromstring(xml.encode()).getroottree()
    result = document.xpath(query)
    if isinstance(result, list):
        return [str(STRING_VALUE(node) if isinstance(node, etree._Element) else node) for node in result]
    # XPath's own spelling of a number or a boolean, which is not Python's.
    return [str(document.xpath(f"string({query})"))]


if __name__ == "__main__":
    serve("xpath1", "libxml2 " + ".".join(map(str, etree.LIBXML_VERSION)), evaluate, etree.XPathError)
