"""Recognises pages in several processes before they are written, so that every writer gains by it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from fixedpage.model import Document, WriteContext
from fixedpage.pipeline.arrangement import Arrangement
from fixedpage.pipeline.options import ReadOptions
from fixedpage.pipeline.parallel_pages import ParallelPages
from fixedpage.pipeline.reading import OpenDocument, new_recognizer
from fixedpage.pipeline.searchability import TextCensus


def recognize_ahead(
    source: OpenDocument, indices: Iterable[int], jobs: int, context: WriteContext, done: Callable[[], None]
) -> None:
    """Calls `done` after each page. What is not worth the processes is left until its page is loaded."""
    recognizer, origin = source.recognizer, source.lasting_origin()
    if not recognizer or not origin:
        return
    missing = sorted(set(indices) - recognizer.packed_layers.keys())
    if jobs < 2 or len(missing) < 2:
        return
    census = TextCensus(source.model)
    pages = ParallelPages(source.model, origin, Arrangement(None), census, census, jobs, lambda _: done())
    layers = pages.in_workers(partial(_start, origin.options, missing), range(len(missing)), context)
    recognizer.packed_layers.update(zip(missing, layers, strict=True))


def _start(
    options: ReadOptions, indices: Sequence[int], document: Document, context: WriteContext
) -> Callable[[int], bytes]:
    recognizer = new_recognizer(options, context.log)

    def recognize(position: int) -> bytes:
        index = indices[position]
        return recognizer.packed_layer(document.page(index), index)

    return recognize
