id: indexcoding_error_rate
label: Running Error Rate
category: '[Index Coding]'

parameters:
- id: window
  label: Window (bits)
  dtype: int
  default: '0'
- id: interval
  label: Interval (bits)
  dtype: int
  default: '1000'
- id: message_port
  label: Reset Port
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

inputs:
- label: decided
  dtype: byte
- label: sent
  dtype: byte
- id: reset
  label: reset
  domain: message
  optional: true
  hide: ${ not message_port }

outputs:
- label: rate
  dtype: float
  optional: true

asserts:
- ${ window >= 0 }
- ${ interval >= 1 }

templates:
  imports: from gnuradio import indexcoding
  make: indexcoding.error_rate(window=${window}, interval=${interval})

documentation: |-
  Compares decided bits with the bits that were sent, and gives the error rate. Both inputs are bytes with one bit each, and must be aligned.

  Interval: the output has one value for each this many bits.

  Window: each value covers this many of the latest bits, rounded up to whole intervals, so that it follows a changing channel. With 0 it covers every bit since the start or the last reset.

  Reset Port: any message starts the count afresh.

  The output may be left unconnected. A Python Snippet or Function Probe can call errors(), bits(), rate() and reset().

file_format: 1
