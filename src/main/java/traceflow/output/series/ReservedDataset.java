package traceflow.output.series;

import io.jhdf.ObjectHeader;
import io.jhdf.WritableDatasetImpl;
import io.jhdf.api.Group;
import io.jhdf.object.message.AttributeInfoMessage;
import io.jhdf.object.message.AttributeMessage;
import io.jhdf.object.message.DataLayoutMessage.ContiguousDataLayoutMessage;
import io.jhdf.object.message.DataSpace;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.DataTypeMessage;
import io.jhdf.object.message.FillValueMessage;
import io.jhdf.object.message.Message;
import io.jhdf.storage.HdfFileChannel;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A contiguous HDF5 dataset for which jHDF writes the header and only reserves the space. jHDF's
 * own datasets need all their data in one process's memory; this one is filled later by the
 * writers.
 */
final class ReservedDataset extends WritableDatasetImpl {
  private final DataSpace space;
  private long dataAddress;

  /** {@code sample} is any array with the dataset's element type and number of dimensions. */
  ReservedDataset(String name, Group parent, Object sample, long[] dimensions) {
    super(sample, name, parent);
    space = DataSpace.modifyDimensions(DataSpace.fromObject(sample), dimensions);
  }

  /** Returns the byte offset of the data, which is known once the file has been closed. */
  long dataAddress() {
    return dataAddress;
  }

  @Override
  public long write(HdfFileChannel channel, long position) {
    long bytes = space.getTotalLength() * getDataType().getSize();
    dataAddress = position + header(position, 0, bytes).limit();
    channel.write(header(position, dataAddress, bytes), position);
    channel.position(dataAddress + bytes);
    return dataAddress + bytes;
  }

  private ByteBuffer header(long position, long address, long bytes) {
    List<Message> messages = new ArrayList<>();
    messages.add(DataTypeMessage.create(getDataType()));
    messages.add(DataSpaceMessage.create(space));
    messages.add(FillValueMessage.NO_FILL);
    messages.add(ContiguousDataLayoutMessage.create(address, bytes));
    messages.add(AttributeInfoMessage.create());
    getAttributes().forEach((name, value) -> messages.add(AttributeMessage.create(name, value)));
    return new ObjectHeader.ObjectHeaderV2(position, messages).toBuffer();
  }
}
