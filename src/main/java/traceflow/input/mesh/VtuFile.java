package traceflow.input.mesh;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.failure.BadInputException;
import traceflow.input.text.FileBytes;
import traceflow.input.text.NumericArray;
import traceflow.input.text.TextIndex;
import traceflow.input.toml.Value;

/**
 * Reads a VTU file, VTK's XML format for an unstructured grid, or a PVTU file, which lists such
 * files. Each rank reads an equal block of the cells of all pieces. Messages locate a defect by its
 * cell's number. Making it and all its methods are collective.
 */
final class VtuFile {
  /** The search for the first defect holds this many cells at a time. */
  private static final int SEARCHED_CELLS = 1 << 18;

  private final Communicator comm;
  private final VtuXml top;
  private final Path folder;

  /** For each piece, the file that has it: its index in the list of a PVTU file, and else 0. */
  private final int[] files;

  /** The first cell and point of each piece, followed by their totals. */
  private final long[] firstCells;

  private final long[] firstPoints;

  /** Visits a block of the cells of the piece with an index. */
  private interface PieceVisitor {
    void visit(int index, VtuXml.Piece piece, Block cells);
  }

  /** The files that a PVTU file lists are relative to the folder. */
  VtuFile(Communicator comm, FileBytes file, Path folder) {
    this.comm = comm;
    this.folder = folder;
    TextIndex index = TextIndex.of(comm, file);
    top = comm.computeCollectively(() -> new VtuXml(file, index));
    long[] sizes =
        MessageBuffers.join(comm.allGather(comm.computeCollectively(this::sizesOfPieces)));
    files = new int[sizes.length / 3];
    firstCells = new long[files.length + 1];
    firstPoints = new long[files.length + 1];
    for (int piece = 0; piece < files.length; piece++) {
      files[piece] = (int) sizes[3 * piece];
      firstCells[piece + 1] = firstCells[piece] + sizes[3 * piece + 1];
      firstPoints[piece + 1] = firstPoints[piece] + sizes[3 * piece + 2];
    }
  }

  /** The file, the cells and the points of each piece in this rank's block of the files. */
  private long[] sizesOfPieces() {
    Block own = Block.of(comm, top.isList() ? top.sources.size() : 1);
    LongArrayList sizes = new LongArrayList();
    for (long file = own.first(); file < own.end(); file++) {
      for (VtuXml.Piece piece : open((int) file).pieces) {
        sizes.add(file, piece.cells(), piece.points());
      }
    }
    return sizes.toArray();
  }

  private VtuXml open(int file) {
    if (!top.isList()) {
      return top;
    }
    VtuXml.Tag tag = top.sources.get(file).getValue();
    VtuXml xml =
        new VtuXml(FileBytes.at(path(file), top.file.name()).unpacked().inUtf8(), TextIndex.NONE);
    if (xml.isList()) {
      throw top.error(tag, "the piece is itself a list of pieces; list its .vtu files here");
    }
    return xml;
  }

  private Path path(int file) {
    Map.Entry<String, VtuXml.Tag> source = top.sources.get(file);
    try {
      return folder.resolve(source.getKey().replace('\\', '/'));
    } catch (InvalidPathException e) {
      throw top.error(
          source.getValue(), "the piece's Source is not a valid path: " + e.getReason());
    }
  }

  private int firstPieceOf(int file) {
    return IntStream.range(0, files.length)
        .filter(piece -> files[piece] == file)
        .findFirst()
        .orElseThrow();
  }

  private BadInputException errorAt(long cell, String problem) {
    if (cellCount() == 0) {
      return new BadInputException(top.file.name() + ": " + problem);
    }
    int file = files[Block.owner(firstCells, cell)];
    return new BadInputException(
        "%s: cell %d: %s"
            .formatted(
                top.isList() ? path(file) : top.file.name(),
                cell - firstCells[firstPieceOf(file)],
                problem));
  }

  private long cellCount() {
    return firstCells[files.length];
  }

  private void forEachPiece(Block cells, PieceVisitor visitor) {
    VtuXml xml = null;
    int firstPiece = 0;
    for (int piece = 0; piece < files.length; piece++) {
      if (files[piece] != files[firstPiece]) {
        firstPiece = piece;
        xml = null;
      }
      Block own = cells.within(firstCells[piece], firstCells[piece + 1] - firstCells[piece]);
      if (own.length() > 0) {
        xml = xml == null ? open(files[piece]) : xml;
        try (FileBytes file = xml.file) {
          visitor.visit(piece, xml.pieces.get(piece - firstPiece), own);
        }
      }
    }
  }

  /**
   * {@code groups} is the case's mesh.groups, the name of the cell array with the group numbers.
   */
  MeshContent read(Optional<Value> groups) {
    MeshContent content = new MeshContent(this::errorAt);
    content.pieceTags = firstPoints;
    long[] hidden = {0};
    try {
      comm.runCollectively(
          () ->
              forEachPiece(
                  Block.of(comm, cellCount()),
                  (index, piece, cells) -> {
                    VtuPiece reader = reader(index, piece, groups, content);
                    reader.add(cells);
                    hidden[0] += reader.cellsHidden();
                  }));
    } catch (BadInputException e) {
      comm.runCollectively(() -> throwFirstDefect(groups));
      throw e;
    }
    content.gatherRemarks(comm);
    long total = (long) comm.sum((double) hidden[0]);
    if (total > 0) {
      content.remarks.add(
          "vtkGhostType hides %d of its %d cells, which are left out"
              .formatted(total, cellCount()));
    }
    return content;
  }

  private VtuPiece reader(
      int index, VtuXml.Piece piece, Optional<Value> groups, MeshContent content) {
    return new VtuPiece(
        piece, firstCells[index], firstPoints[index], top.isList(), groups, content);
  }

  /**
   * Which of several defects a rank meets first depends on where its cells begin and end. So the
   * root reads the file again in blocks that do not depend on the number of ranks.
   */
  private void throwFirstDefect(Optional<Value> groups) {
    forEachPiece(
        new Block(0, comm.isRoot() ? cellCount() : 0),
        (index, piece, cells) -> {
          MeshContent dropped = new MeshContent(this::errorAt);
          VtuPiece reader = reader(index, piece, groups, dropped);
          for (long first = 0; first < cells.end(); first += SEARCHED_CELLS) {
            reader.add(new Block(first, Math.min(cells.end(), first + SEARCHED_CELLS)));
            dropped.clear();
          }
        });
  }

  /** The values of a cell array in the cells of the mesh. */
  NumericArray cellArray(Value name) {
    MeshContent content = read(Optional.empty());
    LongArrayList wanted = content.byDimension.get(content.complete(comm)).positions;
    DoubleArrayList values = new DoubleArrayList();
    comm.runCollectively(
        () ->
            forEachPiece(
                Block.of(comm, cellCount()),
                (index, piece, cells) -> {
                  VtuGroups.require(piece, name);
                  VtuArray array = VtuPiece.open(piece, "CellData/" + name.text());
                  if (array.length() != piece.cells()) {
                    throw name.error(
                        "has %d values for %d cells in %s; it must have one for each"
                            .formatted(array.length(), piece.cells(), piece.xml().file.name()));
                  }
                  while (values.size() < wanted.size()
                      && wanted.get(values.size()) < firstCells[index + 1]) {
                    values.add(array.at(wanted.get(values.size()) - firstCells[index]));
                  }
                }));
    return new NumericArray(
        name.text() + " in " + top.file.name(),
        values.toArray(),
        (long) comm.sum(values.size()),
        List.of(),
        "");
  }
}
