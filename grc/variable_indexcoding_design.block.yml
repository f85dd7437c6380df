id: variable_indexcoding_design
label: Index Coding Design
category: '[Index Coding]'
flags: [show_id, python]

parameters:
- id: source
  label: Source
  dtype: enum
  options: [example, file, typed]
  option_labels: [Paper example, Design file, Typed problem]
  hide: part
- id: example
  label: Example
  dtype: enum
  options: ['1', '2', 3a, 3b, 3c, '4', 5a, 5b, 5c]
  hide: ${ 'none' if source == 'example' else 'all' }
- id: path
  label: Design File
  dtype: file_open
  hide: ${ 'none' if source == 'file' else 'all' }
- id: problem
  label: Problem
  dtype: _multiline
  default: |-
    receivers:
      - {name: R1, wants: 1, knows: [2, 3]}
      - {name: R2, wants: 2, knows: [1]}
      - {name: R3, wants: 3, knows: []}
  hide: ${ 'part' if source == 'typed' else 'all' }
- id: modulation
  label: Modulation
  dtype: enum
  options: [psk, qam, bpsk, auto]
  option_labels: [PSK, QAM, N-fold BPSK, Better of PSK and QAM]
  hide: ${ 'all' if source == 'file' else 'none' }
- id: labelling
  label: Labelling
  dtype: enum
  options: [algorithm1, greedy, interset, min-error, natural, gray]
  hide: ${ 'all' if source == 'file' else 'none' }
- id: esn0_db
  label: Es/N0 (dB)
  dtype: real
  default: '16'
  hide: ${ 'none' if source != 'file' and labelling == 'min-error' else 'all' }
- id: priority
  label: Priority
  dtype: string
  hide: ${ 'all' if source == 'file' else 'none' if priority else 'part' }
- id: length
  label: Code Length
  dtype: raw
  default: None
  hide: ${ 'all' if source == 'file' else 'part' }
- id: choose_code
  label: Choose Code
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: ${ 'all' if source == 'file' else 'part' }

value: ${ indexcoding.editor.grc.design_or_none(locals()) }

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding.editor import grc
            grc.check_design(source)
    %>from gnuradio import indexcoding
  var_make: |-
    % if source == 'file':
    self.${id} = ${id} = indexcoding.load_design(${path})\
    % else:
    self.${id} = ${id} = indexcoding.design(
        % if source == 'typed':
        indexcoding.parse_problem(${repr(problem())}),
        % else:
        indexcoding.example('${example}'),
        % endif
        % if labelling == 'min-error':
        esn0_db=${esn0_db},
        % endif
        % if priority():
        priority=${priority},
        % endif
        % if length not in ('', 'None'):
        length=${length},
        % endif
        % if choose_code != 'False':
        choose_code=${choose_code},
        % endif
        modulation='${modulation}',
        labelling='${labelling}')\
    % endif

documentation: |-
  A problem, its index code and a labelled signal set. The other Index Coding blocks refer to it by its ID, which they take to be ic_design unless told otherwise.

  Source: one of the examples in Mahesh and Rajan's paper; a design file from "gr_indexcoding design"; or a problem typed in any form that a problem file can have. For two machines, give both the same design file.

  Labelling: algorithm1 gives the best minimum distances in order of priority, and greedy is the paper's single pass. interset gives the best distances between points that differ in a wanted bit. min-error gives the least error rate at an Es/N0. natural and gray ignore side information.

  Priority: receivers to favour first, such as R2,R1. By default, those with the fewest candidate points come first.

  Code Length: None takes the problem's own code, or else a shortest one.

  Choose Code: picks the code as well as the labels to suit the priority.

file_format: 1
