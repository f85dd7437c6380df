id: indexcoding_mapper
label: Index Mapper
category: '[Index Coding]'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: implementation
  label: Implementation
  dtype: enum
  options: [cpp, python]
  option_labels: [C++, Python (NumPy)]
  hide: ${ 'part' if implementation == 'cpp' else 'none' }

inputs:
- label: y
  dtype: short

outputs:
- dtype: complex

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding.editor import grc
            grc.fit(design)
    %>from gnuradio import indexcoding
  make: indexcoding.mapper(${design}, implementation='${implementation}')

documentation: |-
  Sends each codeword as the point that the design labels with it. Points have unit mean energy.

  A BPSK design gives N symbols for each codeword. Bits of the input above the lowest N are ignored.

file_format: 1
