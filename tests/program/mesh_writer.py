"""Small meshes of the unit square and cube, in each of Gmsh's text formats."""
import itertools

# By dimension and number of corners.
GMSH_TYPES = {(2, 3): 2, (2, 4): 3, (3, 4): 4, (3, 8): 5}


class Mesh:
    def __init__(self, cells):
        """Each cell is a list of points, in Gmsh's order. Equal points become one node."""
        numbers = {}
        self.cells = [[numbers.setdefault(point, len(numbers) + 1) for point in cell]
                      for cell in cells]
        self.nodes = [(*point[:3], 0)[:3] for point in numbers]
        self.dimension = min(3, len(cells[0][0]))

    def moved(self, motion):
        self.nodes = [motion(*node) for node in self.nodes]
        return self

    def with_seam(self, is_beyond):
        """Gives the cells whose centre is beyond the seam their own nodes."""
        copies = {}
        for cell in self.cells:
            corners = [self.nodes[node - 1] for node in cell]
            if is_beyond(*(sum(axis) / len(cell) for axis in zip(*corners))):
                cell[:] = [copies.setdefault(node, len(self.nodes) + len(copies) + 1)
                           for node in cell]
        self.nodes += [self.nodes[node - 1] for node in copies]
        return self

    def text(self, version="2.2", digits=17):
        kind = GMSH_TYPES[self.dimension, len(self.cells[0])]
        nodes = [" ".join(f"{x:.{digits}g}" for x in node) for node in self.nodes]
        cells = [" ".join(map(str, cell)) for cell in self.cells]
        n, m, d = len(nodes), len(cells), self.dimension

        def numbered(lines, middle=""):
            return [f"{k} {middle}{line}" for k, line in enumerate(lines, 1)]

        if version == "1":
            return "\n".join(["$NOD", str(n), *numbered(nodes), "$ENDNOD", "$ELM", str(m),
                              *numbered(cells, f"{kind} 1 1 {len(self.cells[0])} "), "$ENDELM\n"])
        if version == "2.2":
            nodes, cells = [n, *numbered(nodes)], [m, *numbered(cells, f"{kind} 2 1 1 ")]
        elif version == "4":
            nodes = [f"1 {n}", f"1 {d} 0 {n}", *numbered(nodes)]
            cells = [f"1 {m}", f"1 {d} {kind} {m}", *numbered(cells)]
        else:
            nodes = [f"1 {n} 1 {n}", f"{d} 1 0 {n}", *range(1, n + 1), *nodes]
            cells = [f"1 {m} 1 {m}", f"{d} 1 {kind} {m}", *numbered(cells)]
        return "\n".join(map(str, ["$MeshFormat", f"{version} 0 8", "$EndMeshFormat", "$Nodes",
                                   *nodes, "$EndNodes", "$Elements", *cells, "$EndElements\n"]))


def quadrilaterals(n):
    return [[((i + a) / n, (j + b) / n) for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
            for i in range(n) for j in range(n)]


def triangles(n):
    return [cell for a, b, c, d in quadrilaterals(n) for cell in ([a, b, c], [a, c, d])]


def tetrahedra():
    """The six around the diagonal."""
    return [[tuple(float(axis in order[:k]) for axis in range(3)) for k in range(4)]
            for order in itertools.permutations(range(3))]


def split_tetrahedra():
    """Each into four hexahedra."""
    def mean(*points):
        return tuple(sum(axis) / len(points) for axis in zip(*points))

    return [[mean(v), mean(v, a), mean(v, a, b), mean(v, b),
             mean(v, c), mean(v, a, c), mean(v, a, b, c), mean(v, b, c)]
            for cell in tetrahedra() for v, a, b, c in (cell[k:] + cell[:k] for k in range(4))]
