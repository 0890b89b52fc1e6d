# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/panel/auo,b101ew05.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AU Optronics B101EW05 and related LVDS and eDP panels

maintainers:
  - dri-devel@lists.freedesktop.org

description:
  These panels have no control registers. Their supplies, video signal and
  backlight must be switched in a fixed order, with delays between the steps.
  The compatible determines the video modes, the physical size and this power
  sequence. The node of an eDP panel may be a child of the eDP controller's
  aux-bus node.

# Without this, the panel-lvds fallback would select other vendors' panels.
select:
  properties:
    compatible:
      contains:
        enum:
          - auo,b101ew05
          - auo,b140htt01
          - auo,b140xw02
          - auo,b141ew05
          - auo,m240hvn02
  required:
    - compatible

properties:
  compatible:
    oneOf:
      - enum:
          # B101EW05 V3, 10.1" 1280x800, LVDS
          - auo,b101ew05
          # B140HTT01.0, 14.0" 1920x1080, eDP
          - auo,b140htt01
          # B140XW02 V3, 14.0" 1366x768, LVDS
          - auo,b140xw02
          # B141EW05 V3, 14.1" 1280x800, LVDS
          - auo,b141ew05
          # M240HVN02.1, 24.0" 1920x1080, dual-link LVDS
          - auo,m240hvn02
      - items:
          - enum:
              - auo,b101ew05
              - auo,b140xw02
              - auo,b141ew05
              - auo,m240hvn02
          - const: panel-lvds

  power-supply:
    description:
      The panel's logic supply, VDD. It is 5 V on M240HVN02.1 and 3.3 V on the
      other panels.

  enable-gpios:
    description:
      Controls a load switch on the board, between power-supply and the panel's
      VDD pins.

  pwms:
    description:
      The PWM for the dimming input of the panel's built-in LED driver. If there
      is also a backlight property, it must point at a disabled node.
    maxItems: 1

  vled-supply:
    description: The supply of the panel's built-in LED driver, VLED.

  led-enable-gpios:
    description: The enable input of the panel's built-in LED driver, LED_EN.
    maxItems: 1

  edid-supply:
    description: The 3.3 V supply of the panel's EDID EEPROM, VEDID.

  dcr-gpios:
    description:
      The dynamic contrast input, DCR_EN or DBC_EN. While this input is
      asserted, the panel dims its backlight for dark pictures.
    maxItems: 1

  self-test-gpios:
    description: The input that makes the panel show its built-in test picture.
    maxItems: 1

  hpd-reliable-delay-ms:
    description:
      The time after VDD is switched on during which HPD is not reliable on this
      board, and must be ignored.
    maximum: 2000

  hpd-absent-delay-ms:
    description:
      The maximum time from switching VDD on until HPD is high. It is needed
      only if HPD can be later on this board than the datasheet allows.
    maximum: 2000

  width-mm:
    minimum: 1
    maximum: 2550

  height-mm:
    minimum: 1
    maximum: 2550

  ports:
    description:
      The two LVDS links. One port must be marked as carrying the odd pixels,
      and the other as carrying the even pixels. The first pixel of a line is
      odd.
    type: object
    required:
      - port@0
      - port@1

  backlight: true
  data-mapping: true
  data-mirror: true
  ddc-i2c-bus: true
  hpd-gpios: true
  label: true
  no-hpd: true
  panel-timing: true
  port: true
  rotation: true

required:
  - compatible
  - power-supply

dependentRequired:
  led-enable-gpios: [ pwms ]
  vled-supply: [ pwms ]

dependentSchemas:
  no-hpd:
    properties:
      hpd-gpios: false

  ports:
    $ref: /schemas/display/lvds-dual-ports.yaml#
    properties:
      port: false
      ports:
        oneOf:
          - properties:
              port@0:
                required: [ dual-lvds-odd-pixels ]
              port@1:
                required: [ dual-lvds-even-pixels ]
          - properties:
              port@0:
                required: [ dual-lvds-even-pixels ]
              port@1:
                required: [ dual-lvds-odd-pixels ]

allOf:
  - $ref: panel-common.yaml#
  - $ref: /schemas/display/lvds.yaml#

  # The eDP panel
  - if:
      properties:
        compatible:
          contains:
            const: auo,b140htt01
    then:
      properties:
        data-mapping: false
        data-mirror: false
    else:
      properties:
        hpd-absent-delay-ms: false
        hpd-gpios: false
        hpd-reliable-delay-ms: false
        no-hpd: false
        self-test-gpios: false

  # Panels with a built-in LED driver
  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - auo,b101ew05
                - auo,b140htt01
                - auo,b140xw02
    then:
      properties:
        led-enable-gpios: false
        pwms: false
        vled-supply: false

  # Panels with DDC pins
  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - auo,b101ew05
                - auo,b140xw02
                - auo,b141ew05
    then:
      properties:
        edid-supply: false

  # The panel without an EDID
  - if:
      properties:
        compatible:
          contains:
            const: auo,m240hvn02
    then:
      properties:
        ddc-i2c-bus: false

  # Panels with DCR_EN or DBC_EN
  - if:
      not:
        properties:
          compatible:
            contains:
              enum:
                - auo,b101ew05
                - auo,b140xw02
    then:
      properties:
        dcr-gpios: false

  # Panels with two links
  - if:
      not:
        properties:
          compatible:
            contains:
              const: auo,m240hvn02
    then:
      properties:
        ports: false

  # Software that knows only panel-lvds needs these properties, and ignores the
  # pins that this binding adds. Those pins are still allowed, because some
  # display drivers need the fallback to recognise an LVDS panel.
  - if:
      properties:
        compatible:
          contains:
            const: panel-lvds
    then:
      required:
        - data-mapping
        - height-mm
        - panel-timing
        - width-mm

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    panel {
        compatible = "auo,b101ew05";
        ddc-i2c-bus = <&i2c1>;
        led-enable-gpios = <&gpio1 4 GPIO_ACTIVE_HIGH>;
        power-supply = <&reg_panel_3v3>;
        pwms = <&pwm1 0 1000000 0>;
        vled-supply = <&reg_panel_12v>;

        port {
            endpoint {
                remote-endpoint = <&lvds_out>;
            };
        };
    };

  - |
    panel {
        compatible = "auo,m240hvn02";
        backlight = <&backlight>;
        power-supply = <&reg_panel_5v>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;
                dual-lvds-odd-pixels;

                endpoint {
                    remote-endpoint = <&lvds0_out>;
                };
            };

            port@1 {
                reg = <1>;
                dual-lvds-even-pixels;

                endpoint {
                    remote-endpoint = <&lvds1_out>;
                };
            };
        };
    };

  - |
    aux-bus {
        panel {
            compatible = "auo,b140htt01";
            backlight = <&backlight>;
            power-supply = <&reg_panel_3v3>;

            port {
                endpoint {
                    remote-endpoint = <&edp_out>;
                };
            };
        };
    };
...
