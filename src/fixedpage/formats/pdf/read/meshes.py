"""The vertex data of shading types 4 to 7 (ISO 32000-1 §8.7.4.5.5 to §8.7.4.5.8)."""

from collections.abc import Iterator

from fixedpage.errors import InputError
from fixedpage.geometry import Point
from fixedpage.model.shading import Components, Patch, Triangle
from fixedpage.model.typed_values import as_floats, as_integer
from fixedpage.model.values import Dictionary

_Vertex = tuple[Point, Components]

# For each edge flag, which points and colours of the previous patch begin the next (table 85).
_SHARED_EDGES = {1: ((3, 4, 5, 6), (1, 2)), 2: ((6, 7, 8, 9), (2, 3)), 3: ((9, 10, 11, 0), (3, 0))}


class MeshReader:
    """Its generators stop where the data does, and leave out a last piece that is not whole."""

    def __init__(self, entries: Dictionary, data: bytes, channels: int) -> None:
        self._data = data
        self._at = 0
        self._flag_bits = as_integer(entries.get("BitsPerFlag"), 8)
        self._per_row = as_integer(entries.get("VerticesPerRow"))
        widths = [as_integer(entries.get("BitsPerCoordinate"))] * 2
        widths += [as_integer(entries.get("BitsPerComponent"))] * channels
        decode = as_floats(entries.get("Decode"))
        if not all(0 < bits <= 32 for bits in (*widths, self._flag_bits)) or len(decode) < 2 * len(widths):
            raise InputError("A mesh shading does not say how its vertices are stored.")
        fields = [
            (bits, low, (high - low) / ((1 << bits) - 1))
            for bits, low, high in zip(widths, decode[::2], decode[1::2], strict=False)
        ]
        self._coordinates, self._components = fields[:2], fields[2:]

    def free_triangles(self) -> Iterator[Triangle]:
        corners: list[_Vertex] = []
        while True:
            flag, vertex = self._bits(self._flag_bits) & 3, self._vertex()
            if vertex is None:
                return
            if len(corners) == 3:
                corners = [] if flag == 0 else [corners[1 if flag == 1 else 0], corners[2]]
            corners.append(vertex)
            if len(corners) == 3:
                yield _triangle(*corners)

    def lattice_triangles(self) -> Iterator[Triangle]:
        if self._per_row < 2:
            raise InputError("A lattice shading has fewer than two vertices per row.")
        above: list[_Vertex] = []
        row: list[_Vertex] = []
        while vertex := self._vertex():
            if above and row:
                left, right = above[len(row) - 1 : len(row) + 1]
                yield _triangle(left, right, row[-1])
                yield _triangle(right, row[-1], vertex)
            row.append(vertex)
            if len(row) == self._per_row:
                above, row = row, []

    def patches(self, point_count: int) -> Iterator[Patch]:
        previous = None
        while True:
            flag = self._bits(self._flag_bits) & 3
            points: list[Point] = []
            colors: list[Components] = []
            if flag and previous:
                points = [previous.points[index] for index in _SHARED_EDGES[flag][0]]
                colors = [previous.colors[index] for index in _SHARED_EDGES[flag][1]]
            points += [self._point() for _ in range(point_count - len(points))]
            colors += [self._values(self._components) for _ in range(4 - len(colors))]
            if not self._end_record():
                return
            yield (previous := Patch(points, colors))

    def _vertex(self) -> _Vertex | None:
        vertex = self._point(), self._values(self._components)
        return vertex if self._end_record() else None

    def _end_record(self) -> bool:
        """Skip the padding, and tell whether the record was all there."""
        self._at += -self._at % 8
        return self._at <= 8 * len(self._data)

    def _point(self) -> Point:
        x, y = self._values(self._coordinates)
        return x, y

    def _values(self, fields: list[tuple[int, float, float]]) -> Components:
        return tuple([low + self._bits(bits) * step for bits, low, step in fields])

    def _bits(self, count: int) -> int:
        start, end = self._at, self._at + count
        self._at = end
        return int.from_bytes(self._data[start >> 3 : (end + 7) >> 3]) >> (-end % 8) & ((1 << count) - 1)


def _triangle(a: _Vertex, b: _Vertex, c: _Vertex) -> Triangle:
    return Triangle((a[0], b[0], c[0]), (a[1], b[1], c[1]))
