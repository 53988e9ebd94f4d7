"""PrintTickets as markup, and packages that have them."""

from tests.support import xps

SCHEMA = "http://schemas.microsoft.com/windows/2003/08/printing/printschema"


def ticket(*settings):
    return (
        f'<f:PrintTicket xmlns:f="{SCHEMA}framework" xmlns:k="{SCHEMA}keywords" xmlns:own="http://a/Laser 5" '
        f'version="1">{"".join(settings)}</f:PrintTicket>'
    )


def feature(name, option=None, *features, **properties):
    scored = "".join(
        f'<f:ScoredProperty name="k:{key}"><f:Value>{value}</f:Value></f:ScoredProperty>'
        for key, value in properties.items()
    )
    named = f' name="k:{option}"' if option else ""
    return f'<f:Feature name="k:{name}"><f:Option{named}>{scored}</f:Option>{"".join(features)}</f:Feature>'


def parameter(name, value):
    return f'<f:ParameterInit name="k:{name}"><f:Value>{value}</f:Value></f:ParameterInit>'


def ticketed(*pages, job=None, document=None, page=None, **options):
    """A package with tickets on its sequence, its document and its first page."""
    levels = {xps.SEQUENCE: job, xps.DOCUMENT: document, xps.PAGE: page}
    parts = {f"{source}.ticket": data for source, data in levels.items() if data}
    related = {name.removesuffix(".ticket"): [("printticket", name)] for name in parts}
    return xps.package(*pages or ["", ""], parts=parts, relationships=related, **options)
