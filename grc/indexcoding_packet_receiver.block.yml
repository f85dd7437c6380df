id: indexcoding_packet_receiver
label: Packet Receiver
category: '[Index Coding]/Packets (a whole link, live)'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: receiver
  label: Receiver
  dtype: string
  default: R1
- id: sps
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: queue
  label: Queue (Packets)
  dtype: int
  default: '4096'
  hide: part
- id: wait
  label: Wait (s)
  dtype: real
  default: '0.5'
  hide: part
- id: max_frequency_offset
  label: Carrier Search (Symbol Rates)
  dtype: real
  default: '0.25'
  hide: part
- id: sample_rate
  label: Radio's Sample Rate (Hz)
  dtype: real
  default: '0'
  hide: part
- id: known
  dtype: int
  default: '1'
  hide: all
- id: wanted
  dtype: int
  default: '1'
  hide: all

inputs:
- dtype: complex
- label: x
  domain: message
  multiplicity: ${ known }
  optional: true
  hide: ${ not known }

outputs:
- label: x
  domain: message
  multiplicity: ${ wanted }
  optional: true
- id: problems
  label: problems
  domain: message
  optional: true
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
            from gnuradio.indexcoding.link.packets.block import checked_queue
            from gnuradio.indexcoding.link.packets.receiver import checked_wait
            from gnuradio.indexcoding.link.signal_options import checked_frequency_range, checked_samples_per_symbol
            grc.fit(
                design,
                lambda: checked_frequency_range(max_frequency_offset(), checked_samples_per_symbol(sps())),
                lambda: checked_queue(queue()),
                lambda: checked_wait(wait()),
            )
    %>from gnuradio import indexcoding
  make: indexcoding.packet_receiver(${design}, ${receiver}, samples_per_symbol=${sps}, queue=${queue}, wait=${wait}, max_frequency_offset=${max_frequency_offset}, sample_rate=${sample_rate})

asserts:
- ${ sample_rate >= 0 }

documentation: |-
  Receives a Packet Transmitter's live data. Each wanted message has an output of PDUs, which come whole and in order, or are reported lost. Each known message has an input for the same PDUs as the transmitter gets.

  Receiver: a name, or a number counting from 1.

  Queue: how many packets of each known message are kept until the air brings them. Keep it above the transmitter's.

  Wait: how long a frame waits for a known packet that has not come yet.

  Carrier Search: how far off the carrier may be.

  Radio's Sample Rate: behind a live radio, lets the receiver notice that it is falling behind, and spend less on weak frames. 0 for anything else.

  problems: a dictionary for each loss, missing known packet or overflow, with problem, message and count.

  stats, symbols: as on the Index Receiver.

  Every setting is fixed at the start.

file_format: 1
