"""`validate` reports what the schemas of appendix A require, as jing does."""

import io
import os
import re
import subprocess
from collections import Counter, defaultdict
from copy import deepcopy

import pytest
from lxml import etree

from fixedpage.containers.ucf import Container
from fixedpage.formats.mars import markup, names
from fixedpage.formats.mars.check import check, files, omissions
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.limits import DEFAULT_LIMITS
from tests.support import mars, outside

SCHEMAS = {
    "PDF": "backbone",
    "Page": "pageinfo",
    "Bookmarks": "bookmarks",
    "Destinations": "pagenameddest",
    "EmbeddedFiles": "embedded_files",
    "Font": "fontdesc",
    "JavaScripts": "javascripts",
    "Structure": "pagestruct",
    "Annotations": "content_annot",
}


@pytest.mark.parametrize(
    ("annotation", "message"),
    [
        ('<Line Rect="1 9 9 1" End="9,9"/>', "The Line element must have the attribute Start."),
        ('<Ink Rect="1 9 9 1"><Inklist/></Ink>', "The Inklist element must have the element Gesture."),
        ('<Sound Rect="1 9 9 1"/>', "The Sound element must have the element SoundFile or Sound."),
        ('<Text Rect="1 9 9 1"><A type="integer"/></Text>', "The A element must have the attribute Value."),
        (
            '<FileAttachment Rect="1 9 9 1"><File Name="a">'
            "<FileData><Params/></FileData></File></FileAttachment>",
            "The FileData element must have the attribute src.",
        ),
    ],
)
def test_an_omission_is_an_error_that_names_it(annotation, message):
    data = mars.package(more={"page/0/pg.svg.ann": mars.xml("Annotations", annotation)})
    assert [(each.severity, each.rule, each.message) for each in check(io.BytesIO(data))] == [
        ("error", "13", message)
    ]


def samples():
    """The schema and the root of each XML file of Adobe's samples."""
    for path in sorted(outside.shared("corpus/mars/adobe").iterdir()):
        for name, data in mars.unzipped(path.read_bytes()).items():
            if name.endswith((".xml", ".can", ".ann", ".fd")) and not name.startswith("form/"):
                root = etree.fromstring(data.replace(b"<Structure>", f"<Structure {mars.NS}>".encode(), 1))
                if schema := SCHEMAS.get(etree.QName(root).localname):
                    yield "markup_annot" if name.endswith(".ann") else schema, root


def deletions(root, seen):
    """The file without each of its attributes and elements in turn. Those in like places are taken once."""
    for index, element in enumerate(root.iter("*")):
        place = "/".join(etree.QName(each).localname for each in element.xpath("ancestor-or-self::*"))
        is_alone = index and len(element.getparent()) == 1
        for attribute in [*element.keys(), *[None] * bool(index)]:
            if (key := (place, attribute, is_alone)) not in seen:
                seen.add(key)
                changed = deepcopy(root)
                target = list(changed.iter("*"))[index]
                if attribute:
                    del target.attrib[attribute]
                else:
                    target.getparent().remove(target)
                yield f"{place}/@{attribute}" if attribute else place, changed


def missing_by_us(root):
    inspection = Inspection(Container([], DEFAULT_LIMITS))
    tree = inspection.trees[names.BACKBONE] = markup.plain(deepcopy(root))
    omissions.check(inspection)
    if tree.tag == "PDF":
        files.check_backbone(inspection, tree)
    return Counter(finding.message for finding in inspection.findings)


def missing_by_jing(schema, roots, folder):
    folder.mkdir()
    for number, root in enumerate(roots):
        (folder / str(number)).write_bytes(etree.tostring(root))
    command = [outside.program("jing"), "-c", outside.shared(f"spec/schemas/mars/{schema}.rnc")]
    quick = os.environ | {"JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1"}
    said = subprocess.run(
        [*command, *map(str, range(len(roots)))], cwd=folder, env=quick, capture_output=True, text=True
    )
    found = [Counter() for _ in roots]
    for number, message in re.findall(r"(\d+):\d+:\d+: error: (.*(?:missing|incomplete).*)", said.stdout):
        found[int(number)][message] += 1
    return found


def test_we_agree_with_jing_on_what_may_not_be_deleted(tmp_path):
    roots, cases, seen = defaultdict(list), [], set()
    for schema, root in samples():
        original = len(roots[schema])
        roots[schema].append(root)
        for what, changed in deletions(root, seen):
            cases.append((what, schema, original, len(roots[schema])))
            roots[schema].append(changed)
    jing = {schema: missing_by_jing(schema, each, tmp_path / schema) for schema, each in roots.items()}
    ours = {schema: list(map(missing_by_us, each)) for schema, each in roots.items()}

    def caught(found):
        return {case for case in cases if found[case[1]][case[3]] - found[case[1]][case[2]]}

    by_jing, by_us = caught(jing), caught(ours)
    assert len(by_jing) > 100
    assert len(by_jing & by_us) >= 0.95 * len(by_jing), sorted(by_jing - by_us)
    assert len(by_jing ^ by_us) <= 0.05 * len(cases), sorted(by_us - by_jing)
