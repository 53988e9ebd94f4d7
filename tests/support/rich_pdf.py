"""A PDF of three pages with one of everything that refers to pages, made and examined with pikepdf."""

import io

import pikepdf
from pikepdf import Array, Dictionary, Name, NameTree, NumberTree

import fixedpage


def rich(word="w", pages=3):
    """Everything on page n says `word` and n. Each page links to the next, the last to the first."""
    pdf = pikepdf.new()
    new = pdf.make_indirect
    sheets = [pdf.add_blank_page(page_size=(200, 300)).obj for _ in range(pages)]
    font = new(Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
    layer = new(Dictionary(Type=Name.OCG, Name=f"{word}-layer"))
    root = new(Dictionary(Type=Name.StructTreeRoot, RoleMap={"/Own": Name.P if word == "w" else Name.H1}))
    whole = new(Dictionary(S=Name.Document, P=root, K=[]))
    group, thread = new(Dictionary(T="group", FT=Name.Tx, Kids=[])), new(Dictionary(I={"/Title": word}))
    beads = [new(Dictionary(P=sheet, R=[10, 10, 90, 90], T=thread)) for sheet in sheets]
    notes, destinations = [], NameTree.new(pdf)

    def annotation(kind, **entries):
        return new(Dictionary(Type=Name.Annot, Subtype=Name(f"/{kind}"), Rect=[20, 40, 60, 80], **entries))

    with pdf.open_outline() as outline:
        for at, sheet in enumerate(sheets):
            said, following = f"{word}{at + 1}", (at + 1) % pages
            show = f"BT/F 10 Tf 20 250 Td({said}-text)Tj ET"
            sheet.Contents = pdf.make_stream(
                f"/P<</MCID 0>>BDC {show} EMC/OC/L BDC 0 0 9 9 re f EMC".encode()
            )
            sheet.Resources = Dictionary(Font={"/F": font}, Properties={"/L": layer})
            notes.append(annotation("Text", Contents=f"{said}-note", P=sheet))
            if at:
                notes[at].IRT = notes[at - 1]
            widget = annotation("Widget", T=f"field{at + 1}", V=f"{said}-value", Parent=group)
            named = annotation("Link", A=Dictionary(S=Name.GoTo, D=f"top{following + 1}"))
            direct = annotation("Link", Dest=[sheets[following], Name.FitH, 250])
            sheet.Annots, sheet.B = [notes[at], widget, named, direct], [beads[at]]
            group.Kids.append(widget)
            beads[at].N, beads[at].V = beads[following], beads[at - 1]
            destinations[f"top{at + 1}"] = Array([sheet, Name.XYZ, 20, 260, None])
            outline.root.append(pikepdf.OutlineItem(f"{said}-title", at))
            kids = [0, Dictionary(Type=Name.OBJR, Obj=named)]
            whole.K.append(
                new(Dictionary(S=Name.Own, P=whole, Pg=sheet, K=kids, Alt=f"{said}-alt", ID=f"id{at}"))
            )
    thread.F, root.K = beads[0], [whole]
    whole.ActualText = " ".join(f"{word}{at + 1}-actual" for at in range(pages))
    pdf.Root.Names = Dictionary(Dests=destinations.obj)
    pdf.Root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), 1, Dictionary(S=Name.D, P=word, St=7)])
    pdf.Root.AcroForm = Dictionary(
        Fields=[group], DA="/F 9 Tf", DR={"/Font": {"/F": font}}, XFA=pdf.make_stream(f"{word}2-xfa".encode())
    )
    pdf.Root.OCProperties = Dictionary(
        OCGs=[layer], D=Dictionary(Order=[layer], OFF=[] if word == "w" else [layer])
    )
    pdf.Root.StructTreeRoot, pdf.Root.Threads = root, [thread]
    pdf.Root.OpenAction = [sheets[1], Name.Fit]
    pdf.attachments["data.txt"] = pikepdf.AttachedFileSpec(pdf, word.encode(), filename="data.txt")
    out = io.BytesIO()
    pdf.save(out)
    return out.getvalue()


def converted(*sources, **options):
    """The sources, merged if there are several, as pikepdf reads them."""
    out = io.BytesIO()
    if sources[1:]:
        fixedpage.merge(sources, out, to="pdf", **options)
    else:
        fixedpage.convert(sources[0], out, to="pdf", **options)
    return Examined(out.getvalue())


class Examined:
    def __init__(self, data):
        self.data = data
        self.pdf = pikepdf.open(io.BytesIO(data))
        self.root = self.pdf.Root
        self._indices = {page.obj.objgen: index for index, page in enumerate(self.pdf.pages)}

    def index(self, page):
        return self._indices[page.objgen]

    def annotations(self, kind):
        """Those of each page."""
        return [
            [each for each in page.get("/Annots", ()) if each.Subtype == f"/{kind}"]
            for page in self.pdf.pages
        ]

    @property
    def destinations(self):
        return dict(NameTree(self.root.Names.Dests).items())

    def place(self, holder):
        """The explicit destination of a link or outline item."""
        place = holder.Dest if "/Dest" in holder else holder.A.D
        return place if isinstance(place, Array) else self.destinations[str(place)]

    @property
    def links(self):
        return [[self.index(self.place(link)[0]) for link in links] for links in self.annotations("Link")]

    @property
    def outline(self):
        return [(item.title, self.index(self.place(item.obj)[0])) for item in self.pdf.open_outline().root]

    @property
    def fields(self):
        """The full name, value and page of each widget, as the form lists them."""
        pages = {each.objgen: at for at, own in enumerate(self.annotations("Widget")) for each in own}
        groups = self.root.AcroForm.Fields
        assert all(kid.Parent.objgen == group.objgen for group in groups for kid in group.Kids)
        found = [
            (f"{group.T}.{kid.T}", str(kid.V), pages.pop(kid.objgen))
            for group in groups
            for kid in group.Kids
        ]
        assert not pages
        return found

    @property
    def threads(self):
        """The pages of each thread's beads, which must form a ring."""
        threads = []
        for thread in self.root.Threads:
            beads = [thread.F]
            while beads[-1].N.objgen != thread.F.objgen:
                beads.append(beads[-1].N)
            assert all(bead.N.V.objgen == bead.objgen in [own.objgen for own in bead.P.B] for bead in beads)
            threads.append([self.index(bead.P) for bead in beads])
        return threads

    @property
    def elements(self):
        """Each element with content, and the page on which the parent tree leads back to it."""
        found = {}
        parents = NumberTree(self.root.StructTreeRoot.ParentTree)
        for at, page in enumerate(self.pdf.pages):
            found |= {each.objgen: at for each in parents[int(page.StructParents)] if each is not None}
        tops = self.root.StructTreeRoot.K
        return [(each, found[each.objgen]) for top in _many(tops) for each in _many(top.K)]

    @property
    def everything(self):
        """All objects and stream data, decoded."""
        objects = [each for each in self.pdf.objects if isinstance(each, pikepdf.Object)]
        streams = [each.read_bytes() for each in objects if isinstance(each, pikepdf.Stream)]
        return b" ".join(
            [
                *(each.unparse(resolved=True) for each in objects if not isinstance(each, pikepdf.Stream)),
                *streams,
            ]
        )

    @property
    def texts(self):
        import pypdfium2

        with pypdfium2.PdfDocument(self.data) as document:
            return [page.get_textpage().get_text_range().split() for page in document]


def _many(value):
    return list(value) if isinstance(value, Array) else [value]
