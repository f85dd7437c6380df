id: indexcoding_room_channel
label: Room Channel
category: '[Index Coding]'

parameters:
- id: design
  label: Design
  dtype: raw
  default: ic_design
- id: profile
  label: Profile
  dtype: raw
  default: "'indoor-b'"
  options: ["'indoor-b'", "'eva'", "'flat'"]
  option_labels: [Indoor B, EVA, Flat]
- id: seed
  label: Seed
  dtype: int
  default: '0'
- id: snr_db
  label: Es/N0 (dB)
  dtype: real
  default: '20'
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: '5e6'
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
  hide: part
- id: doppler_hz
  label: Doppler (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if doppler_hz else 'part' }
- id: frequency_offset_hz
  label: Carrier Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if frequency_offset_hz else 'part' }
- id: clock_offset_ppm
  label: Clock Offset (ppm)
  dtype: real
  default: '0'
  hide: ${ 'none' if clock_offset_ppm else 'part' }
- id: dc_offset
  label: DC Offset
  dtype: complex
  default: '0'
  hide: ${ 'none' if dc_offset else 'part' }
- id: phase_noise
  label: Phase Noise (rad)
  dtype: real
  default: '0'
  hide: ${ 'none' if phase_noise else 'part' }

inputs:
- dtype: complex

outputs:
- dtype: complex

templates:
  imports: |-
    <%
        from contextlib import suppress
        with suppress(ImportError):
            from gnuradio.indexcoding import room_channel
            from gnuradio.indexcoding.editor import grc
            grc.fit(design, lambda: room_channel(
                profile(), seed(), snr_db=snr_db(), symbol_rate=symbol_rate(),
                samples_per_symbol=samples_per_symbol(), doppler_hz=doppler_hz(),
                frequency_offset_hz=frequency_offset_hz(), clock_offset_ppm=clock_offset_ppm(),
                dc_offset=dc_offset(), phase_noise=phase_noise()))
    %>from gnuradio import indexcoding
  make: |-
    indexcoding.room_channel(
        ${profile}, ${seed}, design=${design}, snr_db=${snr_db}, symbol_rate=${symbol_rate},
        samples_per_symbol=${samples_per_symbol}, doppler_hz=${doppler_hz},
        frequency_offset_hz=${frequency_offset_hz}, clock_offset_ppm=${clock_offset_ppm},
        dc_offset=${dc_offset}, phase_noise=${phase_noise})
  callbacks:
  - set_snr_db(${snr_db})
  - set_frequency_offset_hz(${frequency_offset_hz})

documentation: |-
  Goes between an Index Transmitter and an Index Receiver, and adds echoes, two radios' offsets and noise.

  Each seed draws another room from the profile. For echoes of your own, type a list of (delay in symbols, gain), such as [(0, 1), (0.75, 0.6), (2.25, 0.4)]. The signal keeps its mean power. With Doppler, each path is shifted by up to that much.

  Es/N0 and the DC offset count against what the Transmitter sends for this design. Phase noise is the RMS step of the phase in one symbol.

file_format: 1
