"""Saxon-HE as a target for XQuery: xqdiff fuzz --dialect w3c --target 'cmd:python adapters/saxon.py'."""

from saxonche import PySaxonApiError, PySaxonProcessor

from protocol import serve

processor = PySaxonProcessor(license=False)
xquery = processor.new_xquery_processor()
xquery.set_property("!omit-xml-declaration", "yes")
xquery.set_property("!indent", "no")


def evaluate(xml: str, query: str) -> list[str]:
    """The serialized result."""
    xquery.set_context(xdm_item=processor.parse_xml(xml_text=xml, encoding="UTF-8"))
    return [xquery.run_query_to_string(query_text=query, encoding="UTF-8") or ""]


if __name__ == "__main__":
    serve("xquery", processor.version, evaluate, PySaxonApiError)
