package traceflow.input.mesh;

import com.carrotsearch.hppc.LongArrayList;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.input.text.Hdf5Array;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Labels;
import traceflow.mesh.Polytope;
import traceflow.mesh.XdmfCells;

/**
 * Reads the mesh.h5 of a result folder. Each rank reads an equal block of the points, the cells and
 * the boundary faces. Messages locate a defect by its cell's number.
 */
final class Hdf5Mesh {
  /** The newest version of the results whose mesh is read. */
  private static final int FORMAT_VERSION = 1;

  private final Communicator comm;
  private final String name;
  private final HdfFile file;
  private final MeshContent content;
  private final long pointCount;

  /** The numbers of the groups of each label that the cells have. */
  private final List<List<Integer>> cellGroups;

  private final Map<String, Integer> groupNumbers = new HashMap<>();
  private long cell;

  private Hdf5Mesh(Communicator comm, String name, HdfFile file) {
    this.comm = comm;
    this.name = name;
    this.file = file;
    content =
        new MeshContent(
            (at, problem) -> new BadInputException(name + ": cell " + at + ": " + problem));
    // A run leaves out its inactive cells, which may cut the others apart.
    content.mayBeDisconnected = true;
    Attribute version = file.getAttribute("format_version");
    if (version == null
        || !Stream.of("points", "cells", "cell_volumes", "material").allMatch(this::has)) {
      throw new BadInputException(
          name + " is HDF5, but not a mesh of Traceflow's; give the mesh.h5 of a result folder");
    }
    if (!(version.getData() instanceof Number number && number.intValue() <= FORMAT_VERSION)) {
      throw new BadInputException(name + " is newer than this Traceflow reads; upgrade Traceflow");
    }
    pointCount = array("points").length() / 3;
    cellGroups =
        has(XdmfCells.CELL_LABELS) ? groups(XdmfCells.CELL_GROUPS, 1) : groups("materials", 0);
  }

  /** Collective. */
  static MeshContent read(Communicator comm, Path path) {
    return comm.computeCollectively(
        () -> {
          try (HdfFile file = new HdfFile(path)) {
            return new Hdf5Mesh(comm, path.toString(), file).read();
          } catch (HdfException e) {
            throw new BadInputException(
                path + " is cut off or damaged, so copy it again: " + e.getMessage(), e);
          }
        });
  }

  private MeshContent read() {
    Hdf5Array points = array("points");
    Block own = Block.of(comm, pointCount);
    for (long point = own.first(); point < own.end(); point++) {
      content.addNode(point, 0);
      for (int axis = 0; axis < 3; axis++) {
        content.points.add(points.at(3 * point + axis));
      }
    }
    addCells();
    if (has(XdmfCells.BOUNDARY_FACES)) {
      addBoundaryFaces();
    }
    if (!has(XdmfCells.CELL_LABELS)) {
      content.remarks.add(
          "it was written without its groups; the cells are grouped by their materials, and the boundary by the sides of its bounding box");
    }
    return content;
  }

  private boolean has(String dataset) {
    return file.getChildren().containsKey(dataset);
  }

  private Hdf5Array array(String dataset) {
    Hdf5Array array = new Hdf5Array(file.getDatasetByPath(dataset));
    if (!array.holdsNumbers()) {
      throw new HdfException(dataset + " does not hold numbers");
    }
    return array;
  }

  /** The groups of each label, from an attribute that names those from {@code first} on. */
  private List<List<Integer>> groups(String attribute, int first) {
    List<List<Integer>> groups = new ArrayList<>(Collections.nCopies(first, List.of()));
    Attribute names = file.getAttribute(attribute);
    if (names != null && names.getData() instanceof String[] texts) {
      for (String text : texts) {
        groups.add(Labels.parse(text).stream().sorted().map(this::groupNumber).toList());
      }
    }
    return groups.isEmpty() ? List.of(List.of()) : groups;
  }

  private int groupNumber(String group) {
    int number = groupNumbers.computeIfAbsent(group, first -> groupNumbers.size());
    content.nameGroup(MeshContent.ANY_DIMENSION, number, group);
    return number;
  }

  /** A mixed list does not say where its cells start, so those before a rank's own are passed. */
  private void addCells() {
    Dataset dataset = file.getDatasetByPath("cells");
    Hdf5Array entries = array("cells");
    Hdf5Array labels = array(has(XdmfCells.CELL_LABELS) ? XdmfCells.CELL_LABELS : "material");
    Block own = Block.of(comm, labels.length());
    Optional<CellShape> only =
        dataset.getDimensions().length == 2
            ? Optional.of(onlyShape(dataset.getDimensions()[1], entries))
            : Optional.empty();
    Cursor in =
        new Cursor(entries, only.map(shape -> own.first() * shape.vertexCount()).orElse(0L));
    for (cell = only.isPresent() ? own.first() : 0; cell < own.end(); cell++) {
      int type = only.isPresent() ? XdmfCells.typeOf(only.get()).number() : in.count();
      if (own.has(cell)) {
        addCell(type, in, cellGroups.get((int) below(labels.at(cell), cellGroups.size())));
      } else {
        for (int lists = type == XdmfCells.POLYHEDRON ? in.count() : 1; lists > 0; lists--) {
          in.skip(
              type == XdmfCells.POLYHEDRON || type == XdmfCells.POLYGON
                  ? in.count()
                  : shape(type).vertexCount());
        }
      }
    }
  }

  private void addCell(int type, Cursor in, List<Integer> groups) {
    if (type == XdmfCells.POLYHEDRON) {
      List<int[]> faces = new ArrayList<>();
      for (int left = in.count(); left > 0; left--) {
        faces.add(Arrays.stream(in.points(in.count())).mapToInt(Math::toIntExact).toArray());
      }
      Polyhedron polyhedron =
          new Polyhedron(
              faces.toArray(int[][]::new), problem -> content.locations.errorAt(cell, problem));
      content.add(
          polyhedron.shape(),
          Arrays.stream(polyhedron.points()).asLongStream().toArray(),
          groups,
          cell);
    } else {
      long[] points = in.points(type == XdmfCells.POLYGON ? in.count() : shape(type).vertexCount());
      content.add(
          type == XdmfCells.POLYGON ? polygon(points.length) : shape(type), points, groups, cell);
    }
  }

  private CellShape shape(int type) {
    return Stream.of(CellShape.values())
        .filter(shape -> XdmfCells.typeOf(shape).number() == type)
        .findAny()
        .orElseThrow(this::damaged);
  }

  private CellTopology polygon(int points) {
    if (points < 3) {
      throw damaged();
    }
    return Polytope.polygon(points);
  }

  /** Four points are those of a tetrahedron if they span the cell's volume, and else lie flat. */
  private CellShape onlyShape(int columns, Hdf5Array entries) {
    if (columns != 4) {
      return Stream.of(CellShape.values())
          .filter(shape -> shape.vertexCount() == columns)
          .findAny()
          .orElseThrow(this::damaged);
    }
    long[] corners = new Cursor(entries, 0).points(4);
    Hdf5Array points = array("points");
    double[] e = new double[9];
    Arrays.setAll(
        e, k -> points.at(3 * corners[1 + k / 3] + k % 3) - points.at(3 * corners[0] + k % 3));
    double sixVolumes =
        e[0] * (e[4] * e[8] - e[5] * e[7])
            - e[1] * (e[3] * e[8] - e[5] * e[6])
            + e[2] * (e[3] * e[7] - e[4] * e[6]);
    return Math.abs(sixVolumes) > 3 * array("cell_volumes").at(0)
        ? CellShape.TETRAHEDRON
        : CellShape.QUADRILATERAL;
  }

  /** Each face is its label, its number of points, and those points. */
  private void addBoundaryFaces() {
    List<List<Integer>> groups = groups(XdmfCells.BOUNDARY_GROUPS, 1);
    Hdf5Array entries = array(XdmfCells.BOUNDARY_FACES);
    Block own = Block.of(comm, entries.length());
    Cursor in = new Cursor(entries, 0);
    cell = -1;
    while (in.at < own.end()) {
      boolean isOwn = own.has(in.at);
      List<Integer> ofFace = groups.get((int) below(in.count(), groups.size()));
      long[] points = in.points(in.count());
      if (isOwn) {
        content.add(
            points.length == 2 ? CellShape.SEGMENT : polygon(points.length), points, ofFace, 0);
      }
    }
  }

  /** Checks that a number from the file lies in [0, limit). */
  private long below(double value, long limit) {
    if (!(value >= 0 && value < (double) limit)) {
      throw damaged();
    }
    return (long) value;
  }

  private BadInputException damaged() {
    return new BadInputException(
        "%s: %s refers to a type, group or point that is not in the file; copy it again"
            .formatted(name, cell < 0 ? "a boundary face" : "cell " + cell));
  }

  /** A position in a list of whole numbers. */
  private final class Cursor {
    private final Hdf5Array entries;
    private long at;

    Cursor(Hdf5Array entries, long at) {
      this.entries = entries;
      this.at = at;
    }

    int count() {
      return (int) below(entries.at(at++), Integer.MAX_VALUE);
    }

    void skip(int count) {
      at += count;
    }

    long[] points(int count) {
      LongArrayList points = new LongArrayList();
      while (points.size() < count) {
        points.add(below(entries.at(at++), pointCount));
      }
      return points.toArray();
    }
  }
}
