"""The Runge-Kutta scheme's operator for linear advection on an irregular periodic mesh."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Exponents = tuple[int, ...]

INTERVAL: list[list[Exponents]] = [[(0,), (1,)]]
# A square's two triangles, for each diagonal.
SPLITS: list[list[list[Exponents]]] = [[[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]],
                                       [[(0, 0), (1, 0), (0, 1)], [(1, 0), (1, 1), (0, 1)]]]


def split_cube(mirrored: list[bool]) -> list[list[Exponents]]:
    """Six tetrahedra round a diagonal. Cubes match if each layer of them is mirrored alike."""
    return [[tuple(int((d in order[:steps]) != mirrored[d]) for d in range(3))
             for steps in range(4)] for order in itertools.permutations(range(3))]


def lattice(n_vertices: int, degree: int) -> list[Exponents]:
    powers = itertools.product(range(degree + 1), repeat=n_vertices)
    return [p for p in powers if sum(p) == degree]


def multinomial(powers: Exponents) -> float:
    return math.factorial(sum(powers)) / math.prod(math.factorial(p) for p in powers)


def mass(rows: list[Exponents], columns: list[Exponents]) -> Array:
    """Integrals of products of two Bernstein bases, over the simplex's measure."""
    size = len(lattice(len(rows[0]), sum(rows[0]) + sum(columns[0])))
    return np.array([[multinomial(a) * multinomial(b) / multinomial(tuple(np.add(a, b))) / size
                      for b in columns] for a in rows])


def derivative(degree: int, slopes: Array) -> Array:
    """The derivative along which the barycentric coordinates have these slopes."""
    basis, lower = lattice(len(slopes), degree), lattice(len(slopes), degree - 1)
    table = np.zeros((len(lower), len(basis)))
    for (i, powers), v in itertools.product(enumerate(lower), range(len(slopes))):
        raised = tuple(p + (w == v) for w, p in enumerate(powers))
        table[i, basis.index(raised)] = degree * slopes[v]
    return table


@dataclass
class Cell:
    vertices: list[int]
    measure: float
    gradients: Array
    points: list[int]


class Model:
    """Unit wave speed, and cells of about unit size."""

    def __init__(self, dim: int, degree: int, n: int, seed: int, shake: float = 0.2) -> None:
        self.dim, self.degree = dim, degree
        self.basis = lattice(dim + 1, degree)
        random = np.random.default_rng(seed)
        jitter = random.uniform(-shake, shake, (n**dim, dim))
        mirrored = random.random((dim, n)) < 0.5 if dim == 3 and shake else np.zeros((dim, n), bool)
        simplices: list[list[Exponents]] = []
        for corner in itertools.product(range(n), repeat=dim):
            if dim == 3:
                parts = split_cube([mirrored[d, corner[d]] for d in range(dim)])
            else:
                parts = INTERVAL if dim == 1 else SPLITS[random.integers(2)]
            simplices += [[tuple(np.add(corner, step)) for step in part] for part in parts]

        numbers: dict[Exponents, int] = {}
        self.cells = []
        for nodes in simplices:
            ids = [int(np.ravel_multi_index(node, (n,) * dim, mode="wrap")) for node in nodes]
            affine = np.column_stack([np.ones(dim + 1), np.array(nodes) + jitter[ids]])
            points = [numbers.setdefault(tuple(sorted(np.repeat(ids, powers))), len(numbers))
                      for powers in self.basis]
            self.cells.append(Cell(ids, abs(np.linalg.det(affine)) / math.factorial(dim),
                                   np.linalg.inv(affine)[1:].T, points))
        self.size = len(numbers)
        self.spacing = min(1 / float(np.linalg.norm(cell.gradients, axis=1).max())
                           for cell in self.cells) / degree

        local_mass = mass(self.basis, self.basis)
        self.mass = self.assemble([cell.measure * local_mass for cell in self.cells])
        self.lumped = self.mass.sum(axis=1)[:, None]
        test = mass(self.basis, lattice(dim + 1, degree - 1))
        lumped_test = np.linalg.solve(local_mass, test) / len(self.basis)
        self.galerkin, self.predictor = (
            np.array([self.assemble([c.measure * table @ derivative(degree, c.gradients[:, d])
                                     for c in self.cells]) for d in range(dim)])
            for table in (test, lumped_test))
        self.jumps = [self.jump(1), self.jump(2)]

    def assemble(self, tables: list[Array]) -> Array:
        matrix = np.zeros((self.size, self.size))
        for cell, table in zip(self.cells, tables):
            matrix[np.ix_(cell.points, cell.points)] += table
        return matrix

    def trace(self, cell: Cell, face: Exponents, step: Array, order: int) -> Array:
        """Control values on a face of the derivative of some order along `step`."""
        table = np.eye(self.size)[cell.points]
        for degree in range(self.degree, self.degree - order, -1):
            table = derivative(degree, cell.gradients @ step) @ table
        lower = lattice(self.dim + 1, self.degree - order)
        return table[[lower.index(tuple(dict(zip(face, powers)).get(v, 0) for v in cell.vertices))
                      for powers in lattice(self.dim, self.degree - order)]]

    def jump(self, order: int) -> Array:
        matrix = np.zeros((self.size, self.size))
        if order > self.degree:
            return matrix
        faces: dict[Exponents, list[tuple[Cell, Array]]] = {}
        for cell in self.cells:
            for vertex, gradient in zip(cell.vertices, cell.gradients):
                key = tuple(sorted(set(cell.vertices) - {vertex}))
                faces.setdefault(key, []).append((cell, gradient))
        on_face = lattice(self.dim, self.degree - order)
        face_mass = mass(on_face, on_face)
        for face, ((own, gradient), (other, other_gradient)) in faces.items():
            slope = np.linalg.norm(gradient)
            step = gradient / slope * (1 / slope + 1 / np.linalg.norm(other_gradient)) / 2
            step *= min(1, 1.3 / max(np.abs(cell.gradients @ step).max() for cell in (own, other)))
            jump = self.trace(own, face, step, order) - self.trace(other, face, step, order)
            matrix += self.dim * own.measure * slope * jump.T @ face_mass @ jump
        return matrix

    def operator(self, velocity: Array, thetas: tuple[float, float], weights: list[float]) -> Array:
        """L in du/dt = L u."""
        residual = (np.tensordot(velocity, self.galerkin, 1)
                    + thetas[0] * self.jumps[0] + thetas[1] * self.jumps[1])
        rate: Array = np.tensordot(velocity, self.predictor, 1) / self.lumped
        for weight in weights:
            rate = rate + weight * (residual - self.mass @ rate) / self.lumped
        return -rate
