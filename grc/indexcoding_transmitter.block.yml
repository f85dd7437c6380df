id: indexcoding_transmitter
label: Index Transmitter
category: '[Index Coding]'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: mode
  label: Mode
  dtype: enum
  options: [test, files]
  option_labels: [Test messages, Files or arrays]
- id: files
  label: Messages
  dtype: raw
  default: '[]'
  hide: ${ 'none' if mode == 'files' else 'all' }
- id: repeat
  label: Passes
  dtype: int
  default: '0'
  hide: ${ 'none' if mode == 'files' else 'all' }
- id: frames
  label: Frames
  dtype: int
  default: '0'
  hide: ${ 'none' if mode == 'test' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: ${ 'part' if mode == 'test' else 'all' }
- id: fec
  label: FEC
  dtype: enum
  options: [cc, none]
  option_labels: [Convolutional, None]
- id: sps
  label: Samples/Symbol
  dtype: int
  default: '4'

outputs:
- dtype: complex
- id: stats
  label: stats
  domain: message
  optional: true

asserts:
- ${ repeat >= 0 }
- ${ frames >= 0 }
- ${ 0 <= seed < 2**32 }

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding.editor import grc
            from gnuradio.indexcoding.link.files.messages import checked_samples_per_symbol
            from gnuradio.indexcoding.link.transmitter_block import checked_sources
            grc.fit(
                design,
                lambda: checked_samples_per_symbol(sps()),
                lambda: mode == 'test' or checked_sources(design(), files()),
            )
    %>from gnuradio import indexcoding
  make: |-
    % if mode == 'test':
    indexcoding.transmitter(${design}, test=True, seed=${seed}, frames=${frames}, fec='${fec}', samples_per_symbol=${sps})
    % else:
    indexcoding.transmitter(${design}, ${files}, repeat=${repeat}, fec='${fec}', samples_per_symbol=${sps})
    % endif

documentation: |-
  The whole transmitter: index coding, CRC, FEC, frames and pulse shaping. Its output is one continuous stream under 0.9 in magnitude, ready for a radio.

  Mode: "Test messages" sends pseudo-random messages, whose errors any Index Receiver with the same design can count. "Files or arrays" sends yours.

  Messages: a list with one item for each message of the design, such as ["a.txt", "b.png", b"some bytes"]. They may differ in length.

  Passes, Frames: how much to send. 0 means no end.

  FEC: a rate-1/2 convolutional code on each message. Receivers follow this setting by themselves.

  stats: a dictionary for each frame, with its frame, pass and position.

file_format: 1
