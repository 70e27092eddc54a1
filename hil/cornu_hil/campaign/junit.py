"""JUnit XML, which CI servers show."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from cornu.errors import printable


class JunitCase(NamedTuple):
    name: str
    group: str
    failure: str  # empty if it passed
    detail: str


def junit_xml(title: str, cases: Sequence[JunitCase]) -> str:
    failed = sum(bool(case.failure) for case in cases)
    counts = {"tests": str(len(cases)), "failures": str(failed), "errors": "0"}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name=title)
    for name, group, failure, detail in cases:
        names = {"name": printable(name), "classname": printable(group)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if failure:
            element = ElementTree.SubElement(case, "failure", message=printable(failure))
            element.text = "\n".join(map(printable, detail.split("\n")))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"
