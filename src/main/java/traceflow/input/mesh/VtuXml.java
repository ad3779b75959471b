package traceflow.input.mesh;

import java.io.ByteArrayOutputStream;
import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import traceflow.failure.BadInputException;
import traceflow.input.text.ByteCursor;
import traceflow.input.text.Decoding;
import traceflow.input.text.FileBytes;
import traceflow.input.text.TextFile;
import traceflow.input.text.TextIndex;

/**
 * The markup of a VTU or PVTU file: its pieces, and where their arrays are. The XML parser gets
 * only the tags, since the data between them may be of any size, and raw appended data are not XML.
 */
final class VtuXml {
  private static final int MAX_DEPTH = 32;
  private static final int MAX_TAG_BYTES = 1 << 16;

  /**
   * A Piece element.
   *
   * @param arrays with keys such as "Cells/offsets": the parent element, then the name
   * @param repeated the keys that it has more than once
   */
  record Piece(
      VtuXml xml, long points, long cells, Map<String, Array> arrays, Set<String> repeated) {}

  /** A DataArray element. */
  record Array(Tag tag, Map<String, String> attributes) {}

  /** The positions of a tag and of the text after it, and the number of words in that text. */
  record Tag(long start, long textStart, long words) {}

  final FileBytes file;
  final List<Piece> pieces = new ArrayList<>();

  /** For a PVTU file, the file of each piece, and its tag. */
  final List<Map.Entry<String, Tag>> sources = new ArrayList<>();

  private final TextIndex index;
  private final List<Tag> tags = new ArrayList<>();

  /** The attributes of the VTKFile element: its type, byte order, header type and compressor. */
  private Map<String, String> format = Map.of();

  private long appendedStart;
  private boolean isRaw;

  VtuXml(FileBytes file, TextIndex index) {
    this.file = file;
    this.index = index;
    appendedStart = file.size();
    try (file) {
      readElements(markup());
    } catch (XMLStreamException e) {
      int line = e.getLocation() == null ? 1 : e.getLocation().getLineNumber();
      throw new BadInputException(
          file.placeOf(line >= 1 && line <= tags.size() ? tags.get(line - 1).start() : file.size())
              + ": the XML is cut off or damaged; copy or export it again",
          e);
    }
  }

  ByteCursor cursor() {
    return new ByteCursor(file, index);
  }

  String format(String attribute) {
    return format.getOrDefault(attribute, "");
  }

  /** Whether this is a PVTU file. */
  boolean isList() {
    return format("type").equals("PUnstructuredGrid");
  }

  long appendedStart() {
    return appendedStart;
  }

  /** Whether the appended data are plain bytes, and not Base64. */
  boolean isRaw() {
    return isRaw;
  }

  /** The most bytes that the file's arrays may unpack to. */
  long mostUnpacked() {
    return FileBytes.MAX_COMPRESSION_RATIO * file.size();
  }

  /** The tags, one on each line, so that the parser's line numbers index {@link #tags}. */
  private String markup() {
    StringBuilder markup = new StringBuilder();
    ByteCursor in = cursor();
    skipText(in);
    while (in.peek() >= 0) {
      long start = in.position();
      String tag = readTag(in);
      long textStart = in.position();
      in.skipBlanks();
      if (tag.startsWith("<AppendedData") && in.accept("_")) {
        appendedStart = in.position();
        isRaw = tag.contains("raw");
        return markup + "</VTKFile>";
      }
      tags.add(new Tag(start, textStart, skipText(in)));
      markup.append(tag).append('\n');
    }
    return markup.toString();
  }

  /** Moves to the next tag, and returns the number of words before it. */
  private static long skipText(ByteCursor in) {
    long words = in.skip(TextIndex.Item.WORD, Long.MAX_VALUE);
    while (in.peek() >= 0 && (in.peek() == '<' ? skipComment(in) : in.read() >= 0)) {
      words += in.skip(TextIndex.Item.WORD, Long.MAX_VALUE);
    }
    return words;
  }

  /** Moves past a comment if one comes next, and returns whether it does. */
  static boolean skipComment(ByteCursor in) {
    boolean isComment = in.peek() == '<' && in.accept("<!--");
    while (isComment && in.peek() >= 0 && !in.accept("-->")) {
      in.read();
    }
    return isComment;
  }

  private static String readTag(ByteCursor in) {
    ByteArrayOutputStream tag = new ByteArrayOutputStream();
    int quote = 0;
    for (int next = in.read(); next >= 0; next = in.read()) {
      tag.write(next == '\n' || next == '\r' ? ' ' : next);
      if ((next == '>' && quote == 0) || tag.size() == MAX_TAG_BYTES) {
        break;
      }
      quote = next == quote ? 0 : quote == 0 && (next == '"' || next == '\'') ? next : quote;
    }
    return Decoding.of(tag.toByteArray()).text().replace('\n', ' ');
  }

  private void readElements(String markup) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(markup));
    Deque<String> open = new ArrayDeque<>();
    while (xml.hasNext()) {
      xml.next();
      if (xml.isStartElement()) {
        start(xml, open);
        open.push(xml.getLocalName());
      } else if (xml.isEndElement()) {
        open.pop();
      }
    }
  }

  private void start(XMLStreamReader xml, Deque<String> open) {
    Map<String, String> attributes = new HashMap<>();
    for (int k = 0; k < xml.getAttributeCount(); k++) {
      attributes.put(xml.getAttributeLocalName(k), xml.getAttributeValue(k).strip());
    }
    Tag tag = tags.get(Math.min(tags.size(), xml.getLocation().getLineNumber()) - 1);
    format = open.isEmpty() ? attributes : format;
    if (open.size() > MAX_DEPTH || !format("type").matches("P?UnstructuredGrid")) {
      throw error(
          tag, "this XML is not an unstructured grid; save the mesh as a .vtu or .pvtu file");
    }
    if (xml.getLocalName().equals("Piece") && isList()) {
      sources.add(Map.entry(attributes.getOrDefault("Source", ""), tag));
    } else if (xml.getLocalName().equals("Piece")) {
      pieces.add(
          new Piece(
              this,
              count(attributes.get("NumberOfPoints"), tag),
              count(attributes.get("NumberOfCells"), tag),
              new LinkedHashMap<>(),
              new LinkedHashSet<>()));
    } else if (xml.getLocalName().equals("DataArray")
        && !pieces.isEmpty()
        && !"FieldData".equals(open.peek())) {
      String key = open.peek() + "/" + ("Points".equals(open.peek()) ? "" : attributes.get("Name"));
      Piece piece = pieces.get(pieces.size() - 1);
      if (piece.arrays().put(key, new Array(tag, attributes)) != null) {
        piece.repeated().add(key);
      }
    }
  }

  /**
   * Parses a declared number of points or cells, and refuses one that is too large for the file.
   */
  private long count(@Nullable String declared, Tag tag) {
    if (declared == null
        || !declared.matches("\\d{1,18}")
        || Long.parseLong(declared) > Math.min(Integer.MAX_VALUE, mostUnpacked())) {
      throw error(
          tag,
          "a count of %s does not fit the file, which is cut off or damaged; export it again"
              .formatted(TextFile.excerpt(String.valueOf(declared))));
    }
    return Long.parseLong(declared);
  }

  BadInputException error(Tag tag, String problem) {
    return new BadInputException(file.placeOf(tag.start()) + ": " + problem);
  }
}
