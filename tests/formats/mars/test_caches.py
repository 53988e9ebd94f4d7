import io

from lxml import etree

from fixedpage.errors import Log
from fixedpage.formats.mars import caches
from fixedpage.formats.mars.check import check
from tests.support import mars

XSLT = (
    '<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform">'
    '<x:template match="/"><Data>{}</Data></x:template></x:stylesheet>'
)


def package(query, script=""):
    files = '<Files><Pattern Value="/page/*/info.xml"/></Files>'
    cache = mars.xml("Cache", f"<Query {query}>{files}</Query><Data><Stale/></Data>")
    return mars.package("", "", more={"cache/own.xml": cache, "res/own.xsl": XSLT.format(script)})


def rebuilt(data, log=None):
    return mars.unzipped(mars.written(mars.opened(data), log=log))


def test_the_required_caches_are_sorted_and_name_their_files():
    files = rebuilt(mars.zipped(list(mars.seeds())[1]))
    assert [dict(entry.attrib) for entry in etree.fromstring(files["cache/names.xml"])[-1]] == [
        {"Name": "top", "Page_ref": "../page/0/dests.xml"}
    ]
    assert [entry.get("Path") for entry in etree.fromstring(files["cache/struct.xml"])[-1]] == ["/1", "/1/1"]


def test_an_xpath_cache_is_found_stale_and_rebuilt():
    data = package('XPath="//pdf:Contents"')
    assert [finding.rule for finding in check(io.BytesIO(data))] == ["20.4"]
    files = rebuilt(data)
    assert etree.fromstring(files["cache/own.xml"]).xpath("//@src") == ["pg.svg", "pg.svg"]
    assert check(io.BytesIO(mars.zipped(files))) == []


def test_an_xslt_cache_is_rebuilt():
    files = rebuilt(package('XPath="/*" Translate="/res/own.xsl"', '<Pages count="{count(/*/*)}"/>'))
    assert etree.fromstring(files["cache/own.xml"]).xpath("//@count") == ["2"]


def test_a_script_reads_no_file(tmp_path):
    (tmp_path / "secret.xml").write_text("<secret/>")
    log = Log()
    script = f"<x:copy-of select=\"document('{(tmp_path / 'secret.xml').as_uri()}')\"/>"
    assert "cache/own.xml" not in rebuilt(package('Translate="/res/own.xsl"', script), log)
    assert "was left out" in log.entries[0].message


def test_an_endless_query_is_stopped(monkeypatch):
    monkeypatch.setattr(caches, "MAX_CACHE_QUERY_SECONDS", 0.5)
    endless = "count(//*[" * 60 + "1" + "])" * 60
    log = Log()
    assert "cache/own.xml" not in rebuilt(package(f'XPath="{endless}"'), log)
    assert "stopped" in log.entries[0].message


def test_a_script_beside_its_cache():
    files = mars.unzipped(package('Translate="own.xsl"')) | {"cache/own.xsl": XSLT.format("<Fresh/>")}
    files = rebuilt(mars.zipped(files))
    assert b"Fresh" in files["cache/own.xml"]
    assert "cache/own.xsl" in files
