id: indexcoding_receiver
label: Index Receiver
category: '[Index Coding]'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: receiver
  label: Receiver
  dtype: string
  default: R1
- id: mode
  label: Mode
  dtype: enum
  options: [test, files]
  option_labels: [Test messages, Files or arrays]
- id: side_information
  label: Known Messages
  dtype: raw
  default: '{}'
  hide: ${ 'none' if mode == 'files' else 'all' }
- id: directory
  label: Output Folder
  dtype: string
  default: received
  hide: ${ 'all' if mode == 'test' else 'none' if directory else 'part' }
- id: overwrite
  label: Overwrite
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'part' if mode == 'files' else 'all' }
- id: sps
  label: Samples/Symbol
  dtype: int
  default: '4'

inputs:
- dtype: complex

outputs:
- id: stats
  label: stats
  domain: message
  optional: true
- id: symbols
  label: symbols
  domain: message
  optional: true

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding.editor import grc
            from gnuradio.indexcoding.link.files.messages import checked_samples_per_symbol
            from gnuradio.indexcoding.link.files.side_information import check_known
            grc.fit(
                design,
                lambda: checked_samples_per_symbol(sps()),
                lambda: mode == 'test' or check_known(design().receiver(receiver()), side_information()),
            )
    %>from gnuradio import indexcoding
  make: |-
    % if mode == 'test':
    indexcoding.receiver(${design}, ${receiver}, test=True, samples_per_symbol=${sps})
    % else:
    indexcoding.receiver(${design}, ${receiver}, ${side_information}, ${directory}, overwrite=${overwrite}, samples_per_symbol=${sps})
    % endif

documentation: |-
  The whole receiver: it finds an Index Transmitter's frames, synchronises with the help of its side information, and decodes the wanted messages. It can join late and lose frames.

  Receiver: a name, or a number counting from 1.

  Mode: as at the transmitter. With "Test messages" it needs no files, and counts bit errors.

  Known Messages: a file or array for each message that this receiver knows, such as {2: "b.png", 3: b"some bytes"}.

  Output Folder: wanted message 1 becomes the file x1 there, once it is whole and matches its hash. Leave it empty to keep no files, and call the block's received(1) instead.

  Overwrite: lets such a file replace a different one of the same name.

  stats: a dictionary for each frame, with status, crc_ok, snr_db, frequency_offset (as a fraction of the symbol rate), clock_offset_ppm, level_db, sample and position; with test messages, also bits and bit_errors.

  symbols: each frame's synchronised payload as a PDU, for a QT GUI Constellation Sink of type Complex Message.

file_format: 1
