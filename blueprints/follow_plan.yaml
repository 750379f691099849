blueprint:
  name: "Wattwhen: follow a plan"
  description: >-
    Switches devices on while a plan runs and off otherwise, and can run your own actions when a run
    starts and ends. For one device and nothing more, choose it in the plan itself instead.


    Without Wattwhen, the devices are left as they are, unless you choose otherwise.
  domain: automation
  author: Wattwhen
  homeassistant:
    min_version: 2025.11.0
  input:
    plan_sensor:
      name: Plan
      description: The plan's "Running" sensor.
      selector:
        entity:
          filter:
            - domain: [binary_sensor]
              integration: mqtt
    devices:
      name: Devices
      description: Optional, if the actions below do all the work.
      default: []
      selector:
        entity:
          multiple: true
          filter:
            - domain: [switch, input_boolean, fan, humidifier, water_heater]
    start_actions:
      name: When a run starts
      description: Optional, such as pressing a start button. A restart does not repeat them.
      default: []
      selector:
        action: {}
    finish_actions:
      name: When a run ends
      description: Optional, such as sending a message.
      default: []
      selector:
        action: {}
    without_wattwhen:
      name: Without Wattwhen
      description: Choose "Switch on" for hot water, heating or a car.
      default: leave
      selector:
        select:
          options:
            - { value: leave, label: Leave as it is }
            - { value: switch_on, label: Switch on }
            - { value: switch_off, label: Switch off }
    grace_seconds:
      name: Wait for Wattwhen
      description: >-
        How long to leave things as they are when Wattwhen is unavailable, as during a restart.
      default: 120
      selector:
        number: { min: 0, max: 240, step: 1, mode: box, unit_of_measurement: "s" }

# Queued, so that the end of an absence does not cut off the run that saw it begin.
mode: queued
max_exceeded: silent

variables:
  plan_sensor: !input plan_sensor
  devices: !input devices
  without_wattwhen: !input without_wattwhen

triggers:
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  - trigger: state
    entity_id: !input devices
    from: [unavailable, unknown]
  - trigger: state
    id: plan
    entity_id: !input plan_sensor
    to: null

actions:
  - alias: Sit out a short absence of Wattwhen
    wait_template: "{{ has_value(plan_sensor) }}"
    timeout:
      seconds: !input grace_seconds
  - variables:
      change: >-
        {% if trigger.get('id') == 'plan' and trigger.from_state and trigger.to_state %}
          {% set after = trigger.to_state.state %}
          {{ trigger.from_state.state }} to {{ after if after in ['on', 'off'] else states(plan_sensor) }}
        {% endif %}
      wanted: >-
        {{ states(plan_sensor) if has_value(plan_sensor) else without_wattwhen.split('_')[-1] }}
      differing: >-
        {% set present = ([devices] if devices is string else devices) | reject('is_state', 'unavailable') %}
        {{ (present | select('is_state', ['off', 'unknown']) if wanted == 'on'
            else present | reject('is_state', 'off')) | list }}
  - if: "{{ wanted != 'leave' and differing | count > 0 }}"
    then:
      - action: "homeassistant.turn_{{ wanted }}"
        target:
          entity_id: "{{ differing }}"
        continue_on_error: true
  - choose:
      - conditions: "{{ change == 'off to on' }}"
        sequence: !input start_actions
      - conditions: "{{ change == 'on to off' }}"
        sequence: !input finish_actions
