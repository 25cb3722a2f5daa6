"""Reading a report back, for its tests."""

import json
from html.parser import HTMLParser

from support import ProgramTest

MARKUP = "<i>x</i> &amp; \"y\" 'z' </title></svg><script>document.title = 1</script>"
MARKUP_NET = json.dumps({
    "name": MARKUP, "horizon": 10, "parameters": {"<i>k": 1},
    "places": {"<i>p": 0},
    "transitions": {MARKUP: {"outputs": ["<i>p"], "rate": "`<i>k` / 10"}},
    "measures": {MARKUP: {"average": "`<i>p` > 0", "sil": "pfd"}},
    "variants": {"<i>a": {}, MARKUP: {"horizon": 5}},
    "sweep": {"<i>k": [1, 2]}})


class Element:
    def __init__(self, tag, attributes):
        self.tag, self.attributes, self.children, self.text = tag, dict(attributes), [], ""

    def walk(self):
        for child in self.children:
            yield child
            yield from child.walk()

    def find(self, tag, kind=None):
        return [e for e in self.walk()
                if e.tag == tag and kind in (None, e.attributes.get("class"))]


class Page(HTMLParser):
    """Fails on tags that do not nest."""

    def __init__(self, html):
        super().__init__()
        self.root = Element("", {})
        self.open = [self.root]
        self.feed(html)
        assert self.open == [self.root]
        self.find = self.root.find
        self.chapters = {s.children[0].text: s for s in self.find("section")}

    def handle_starttag(self, tag, attrs):
        element = Element(tag, attrs)
        self.open[-1].children.append(element)
        if tag != "meta":
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag, tag

    def handle_data(self, data):
        for element in self.open:
            element.text += data

    def text(self, chapter):
        return self.chapters[chapter].text

    def rows(self, chapter):
        """Of the chapter's first table."""
        body = self.chapters[chapter].find("tbody")[0]
        return [[cell.text for cell in row.children] for row in body.children]


class ReportTest(ProgramTest):
    def report(self, *run, **options):
        """Runs into r.h5, reports into r.html, and checks what must hold of every report."""
        self.petrisk(*run, "--out", "r.h5", "--force")
        self.petrisk("report", "r.h5", "--out", "r.html", "--force", **options)
        page = Page((self.folder / "r.html").read_text(encoding="utf-8"))
        self.assertEqual(page.find("script"), [])
        for element in page.root.walk():
            for name, value in element.attributes.items():
                self.assertNotRegex(name, "src|href|^on")
                self.assertNotRegex(value, r"\bnan\b|\binf\b|url\(")
        return page
