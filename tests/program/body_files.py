"""Writes a polyhedron in each format that is read, and makes the Platonic solids."""
import itertools
import math
import struct
from fractions import Fraction

from solids import on_sphere

GOLDEN = (1 + 5 ** 0.5) / 2


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


def cross(a, b):
    return [a[k - 2] * b[k - 1] - a[k - 1] * b[k - 2] for k in range(3)]


def cyclic(*vertex):
    return sorted({signed[k:] + signed[:k] for k in range(3)
                   for signed in itertools.product(*((x, -x) for x in vertex))})


PLATONIC = {"tetrahedron": [v for v in cyclic(1, 1, 1) if math.prod(v) > 0],
            "cube": cyclic(1, 1, 1), "octahedron": cyclic(1, 0, 0),
            "dodecahedron": cyclic(1, 1, 1) + cyclic(0, 1 / GOLDEN, GOLDEN),
            "icosahedron": cyclic(0, 1, GOLDEN)}


def faces_of(vertices):
    """Of a small polyhedron around the origin, counterclockwise from outside."""
    faces = {}
    for a, b, c in itertools.permutations(vertices, 3):
        normal = cross([y - x for x, y in zip(a, b)], [y - x for x, y in zip(a, c)])
        heights = [dot(normal, v) - dot(normal, a) for v in vertices]
        if max(heights) < 1e-9 and min(heights) < -1e-9:
            face = [k for k, height in enumerate(heights) if height > -1e-9]
            middle = [sum(vertices[k][axis] for k in face) / len(face) for axis in range(3)]
            first = [x - m for x, m in zip(a, middle)]
            faces.setdefault(tuple(face), sorted(face, key=lambda k: math.atan2(
                dot(cross(normal, first), vertices[k]), dot(first, vertices[k]))))
    return list(faces.values())


def turned(vertices, generator):
    first, other = on_sphere(2, 3, generator)
    second = cross(first, other)
    second = [x / math.hypot(*second) for x in second]
    return [[dot(row, v) for row in (first, second, cross(first, second))] for v in vertices]


def sphere(rings):
    """With 4 rings (rings − 1) triangles, as CAD programs cut it."""
    count = 2 * rings
    vertices = [(0, 0, 1), (0, 0, -1)] + [
        (math.sin(math.pi * i / rings) * math.cos(2 * math.pi * j / count),
         math.sin(math.pi * i / rings) * math.sin(2 * math.pi * j / count),
         math.cos(math.pi * i / rings)) for i in range(1, rings) for j in range(count)]

    def at(i, j):
        return 0 if i == 0 else 1 if i == rings else 2 + (i - 1) * count + j % count

    return vertices, [list(dict.fromkeys([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]))
                      for i in range(rings) for j in range(count)]


def triangles(faces):
    return [(face[0], face[k - 1], face[k]) for face in faces for k in range(2, len(face))]


def rows(lists, start="", pattern="%s"):
    return "".join(start + " ".join(pattern % x for x in row) + "\n" for row in lists)


def ply(vertices, faces, encoding):
    head = (f"ply\nformat {encoding} 1.0\ncomment a solid\nelement vertex {len(vertices)}\n"
            + rows([["x"], ["y"], ["z"]], "property float ") + "property uchar red\n"
            f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n")
    if encoding == "ascii":
        return (head + "".join("%.6f %.6f %.6f 255\n" % tuple(v) for v in vertices)
                + rows([len(face), *face] for face in faces))
    order = "<" if "little" in encoding else ">"
    return b"".join([head.encode(), *(struct.pack(order + "3fB", *v, 255) for v in vertices),
                     *(struct.pack(f"{order}B{len(face)}i", len(face), *face) for face in faces)])


def binary_stl(vertices, faces):
    cut = triangles(faces)
    return b"solid, but binary".ljust(80) + struct.pack("<I", len(cut)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *(x for k in triangle for x in vertices[k]), 0)
        for triangle in cut)


def inequalities(vertices, faces):
    for face in faces:
        middle = [sum(vertices[k][axis] for k in face) / len(face) for axis in range(3)]
        yield [1] + [Fraction(f"{-x / dot(middle, middle):.6f}") for x in middle]


def files(vertices, faces):
    """By name; text has six decimals, and the binary formats single precision."""
    count, table = len(vertices), rows(vertices, pattern="%.6f")
    return {
        "off": f"OFF\n# a solid\n{count} {len(faces)} 0\n{table}"
               + rows([len(face), *face] for face in faces),
        "binary.off": b"OFF BINARY\n" + struct.pack(">3i", count, len(faces), 0) + b"".join(
            [*(struct.pack(">3f", *v) for v in vertices),
             *(struct.pack(f">{len(face) + 2}i", len(face), *face, 0) for face in faces)]),
        "obj": "mtllib a.mtl\no solid\n" + rows(vertices, "v\t", "%.6f") + "vn 0 0 1\nl 1 2\n"
               + rows(([f"{k + 1}//1" for k in face] for face in faces), "f "),
        "stl": "solid a solid\n" + "".join(
            "facet normal 0 0 0\n outer loop\n"
            + rows((vertices[k] for k in t), "  vertex ", "%.6f")
            + " endloop\nendfacet\n" for t in triangles(faces)) + "endsolid\n",
        "binary.stl": binary_stl(vertices, faces),
        "ply": ply(vertices, faces, "ascii"),
        "little.ply": ply(vertices, faces, "binary_little_endian"),
        "big.ply": ply(vertices, faces, "binary_big_endian"),
        "ext": f"* a solid\nV-representation\nbegin\n {count} 4 rational\n"
               + rows([1] + [Fraction(f"{x:.6f}") for x in v] for v in vertices) + "end\nhull\n",
        "ine": f"solid\nH-representation\nbegin\n {len(faces)} 4 rational\n"
               + rows(inequalities(vertices, faces)) + "end\n",
        "qhull": f"3 rbox c\n{count}\n{table}",
        "xyz": f"{count}\n{table}"}
