id: indexcoding_receiver
label: Index Receiver (Files)
category: '[Index Coding]/Files (a whole link)'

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
- id: names
  label: File Names
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['x1, x2, ...', As sent]
  hide: ${ 'part' if mode == 'files' else 'all' }
- id: sps
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: max_frequency_offset
  label: Carrier Search (Symbol Rates)
  dtype: real
  default: '0.25'
  hide: ${ 'part' if max_frequency_offset == 0.25 else 'none' }
- id: sample_rate
  label: Radio's Sample Rate (Hz)
  dtype: real
  default: '0'
  hide: part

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

asserts:
- ${ sample_rate == 0 or sample_rate >= 1 }

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding.editor import grc
            grc.fit(
                design,
                lambda: grc.checked_frequency_range(max_frequency_offset(), grc.checked_samples_per_symbol(sps())),
                lambda: mode == 'test' or grc.check_known(design().receiver(receiver()), side_information()),
                lambda: mode == 'test' or grc.check_files(side_information),
            )
    %>from gnuradio import indexcoding
  make: |-
    <%
        try:
            from gnuradio.indexcoding.editor.grc import located
        except ImportError:
            located = lambda path, **_: path
    %>\
    indexcoding.receiver(
        % if mode == 'test':
        ${design}, ${receiver}, test=True,
        % else:
        ${design}, ${receiver}, ${located(side_information)},
        ${directory}, overwrite=${overwrite}, names=${names},
        % endif
        samples_per_symbol=${sps}, max_frequency_offset=${max_frequency_offset}, sample_rate=${sample_rate} or None)

documentation: |-
  The whole receiver: it finds an Index Transmitter's frames, synchronises with the help of its side information, and decodes the wanted messages. It can join late and lose frames.

  Receiver: a name, or a number counting from 1.

  Mode: as at the transmitter. With "Test messages" it needs no files, and counts bit errors.

  Known Messages: a file or array for each message that this receiver knows, such as {2: "b.png", 3: b"some bytes"}. indexcoding.known_files(ic_design, "R1", "/a/folder") finds those of a problem that names its files.

  Output Folder: wanted message 1 becomes the file x1 there, once it is whole and matches its hash. Leave it empty to keep no files, and call the block's received(1) instead.

  Overwrite: lets such a file replace a different one of the same name.

  File Names: "As sent" gives each file the name that it has at the transmitter, where the frames are LDPC.

  Carrier Search: the largest carrier offset to look for, in symbol rates, up to half the samples per symbol.

  Radio's Sample Rate: lets it warn when it falls behind a live radio. 0 means that there is none.

  stats: a dictionary for each frame, with status, crc_ok, snr_db, frequency_offset (as a fraction of the symbol rate), clock_offset_ppm, level_db, sample and position; with test messages, also bits and bit_errors.

  symbols: each frame's synchronised payload as a PDU, for a QT GUI Link Monitor, or a Constellation Sink of type Complex Message.

  Every setting is fixed at the start.

file_format: 1
