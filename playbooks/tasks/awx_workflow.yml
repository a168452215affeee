---
- name: Make the workflow
  awx.awx.workflow_job_template:
    name: "{{ _prefix }}: review, approve and apply"
    organization: "{{ _organization }}"
    extra_vars: {}
    limit: ""
    ask_limit_on_launch: false
    ask_variables_on_launch: false
    survey_enabled: true
    survey_spec: "{{ lookup('ansible.builtin.file', _files ~ '/surveys/apply.json') | from_json }}"
  register: _workflow

- name: Add its three steps
  awx.awx.workflow_job_template_node:
    workflow: "{{ _workflow.id }}"
    organization: "{{ _organization }}"
    identifier: "{{ item.identifier }}"
    unified_job_template: "{{ item.template | default(omit) }}"
    lookup_organization: "{{ _organization if item.template is defined else omit }}"
    approval_node: "{{ item.approval | default(omit) }}"
  loop:
    - { identifier: review, template: "{{ _prefix }}: review" }
    - identifier: approve
      approval:
        name: "{{ _prefix }}: approve the review"
        description: Read the diff and the review in the job before this one.
    - { identifier: apply, template: "{{ _prefix }}: apply what was reviewed" }
  loop_control:
    label: "{{ item.identifier }}"

# The module cannot make an approval and link it in one task.
- name: Link them
  awx.awx.workflow_job_template_node:
    workflow: "{{ _workflow.id }}"
    organization: "{{ _organization }}"
    identifier: "{{ item[0] }}"
    success_nodes: ["{{ item[1] }}"]
  loop: [[review, approve], [approve, apply]]

- name: Check for drift on a schedule
  awx.awx.schedule:
    name: "{{ _prefix }}: drift"
    organization: "{{ _organization }}"
    unified_job_template: "{{ _prefix }}: check for drift"
    rrule: "{{ searchguard_awx_drift_rrule | default('DTSTART:20260101T060000Z RRULE:FREQ=DAILY;INTERVAL=1') }}"
    enabled: true
